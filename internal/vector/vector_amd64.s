#include "textflag.h"

// Each kernel keeps one row in registers, and has a copy of its loop for each number of them.
// The last vector ends where the row ends, at offset R11, and may overlap the one before:
// both then work out the same values. Y14 holds the weight.
//
// DI is the row, BX the next weight or term, CX their count, SI the matrix and R9 its stride in bytes.

#define LASTPAIR(OP, P) OP((P)(R11*1), X7, X14, X8)
#define LASTFOUR(OP, P) OP((P)(R11*1), Y7, Y14, Y8)
#define PAIR(OP, P) OP(0(P), X0, X14, X9)
#define FOURS0(OP, P) NOP
#define FOURS1(OP, P) OP(0(P), Y0, Y14, Y9)
#define FOURS2(OP, P) FOURS1(OP, P); OP(32(P), Y1, Y14, Y9)
#define FOURS3(OP, P) FOURS2(OP, P); OP(64(P), Y2, Y14, Y9)
#define FOURS4(OP, P) FOURS3(OP, P); OP(96(P), Y3, Y14, Y9)
#define FOURS5(OP, P) FOURS4(OP, P); OP(128(P), Y4, Y14, Y9)
#define FOURS6(OP, P) FOURS5(OP, P); OP(160(P), Y5, Y14, Y9)
#define FOURS7(OP, P) FOURS6(OP, P); OP(192(P), Y6, Y14, Y9)

#define LOAD(at, V, W, T) VMOVUPD at, V
#define STORE(at, V, W, T) VMOVUPD V, at
#define TAKE(at, V, W, T) VMULPD at, W, T; VADDPD T, V, V
#define READ(at, V, W, T) VMULPD V, W, T; VADDPD at, T, T
#define WRITE(at, V, W, T) VMOVUPD T, at
#define GIVE(at, V, W, T) READ(at, V, W, T); WRITE(at, V, W, T)

// NONZERO skips a weight of 0, and otherwise loads it.
#define NONZERO(next)                              \
	MOVQ (BX), AX; SHLQ $1, AX; JZ next; VBROADCASTSD (BX), Y14

#define ROWS(EACH, LAST, start, loop, next)        \
start:                                             \
	EACH(LOAD, DI); LAST(LOAD, DI);               \
loop:                                              \
	NONZERO(next);                                \
	EACH(TAKE, SI); LAST(TAKE, SI);               \
next:                                              \
	ADDQ R9, SI; ADDQ $8, BX;                     \
	DECQ CX; JGT loop;                            \
	EACH(STORE, DI); LAST(STORE, DI);             \
	VZEROUPPER; RET

// The vector that overlaps is read first, and written last from what it then held.
#define OUTER(EACH, LAST, start, loop, next)       \
start:                                             \
	EACH(LOAD, DI); LAST(LOAD, DI);               \
loop:                                              \
	NONZERO(next);                                \
	LAST(READ, SI); EACH(GIVE, SI);               \
	LAST(WRITE, SI);                              \
next:                                              \
	ADDQ R9, SI; ADDQ $8, BX;                     \
	DECQ CX; JGT loop;                            \
	VZEROUPPER; RET

// R12 is where the capacity of the terms ends, less the 64 terms that are looked ahead.
#define TERMS(EACH, LAST, start, loop, near)       \
start:                                             \
	EACH(LOAD, DI); LAST(LOAD, DI);               \
loop:                                              \
	CMPQ BX, R12; JCC near;                       \
	MOVLQSX 512(BX), AX; IMULQ R9, AX;            \
	PREFETCHT0 (SI)(AX*1);                        \
near:                                              \
	MOVLQSX (BX), AX; IMULQ R9, AX;               \
	ADDQ SI, AX;                                  \
	VBROADCASTSS 4(BX), X14;                      \
	VCVTPS2PD X14, Y14;                           \
	EACH(TAKE, AX); LAST(TAKE, AX);               \
	ADDQ $8, BX;                                  \
	DECQ CX; JGT loop;                            \
	EACH(STORE, DI); LAST(STORE, DI);             \
	VZEROUPPER; RET

#define KERNEL(LOOP)                               \
	MOVQ row_base+0(FP), DI;                      \
	MOVQ row_len+8(FP), AX;                       \
	MOVQ matrix+48(FP), SI;                       \
	MOVQ stride+56(FP), R9;                       \
	SHLQ $3, R9;                                  \
	LEAQ -32(AX*8), R11;                          \
	CMPQ AX, $16; JGT wide;                       \
	CMPQ AX, $12; JGT four;                       \
	CMPQ AX, $8; JGT three;                       \
	CMPQ AX, $4; JGT two;                         \
	JEQ  one;                                     \
	ADDQ $16, R11;                                \
	LOOP(PAIR, LASTPAIR, pairs, loop0, next0);    \
	LOOP(FOURS0, LASTFOUR, one, loop1, next1);    \
	LOOP(FOURS1, LASTFOUR, two, loop2, next2);    \
	LOOP(FOURS2, LASTFOUR, three, loop3, next3);  \
	LOOP(FOURS3, LASTFOUR, four, loop4, next4);   \
wide:                                              \
	CMPQ AX, $28; JGT eight;                      \
	CMPQ AX, $24; JGT seven;                      \
	CMPQ AX, $20; JGT six;                        \
	LOOP(FOURS4, LASTFOUR, five, loop5, next5);   \
	LOOP(FOURS5, LASTFOUR, six, loop6, next6);    \
	LOOP(FOURS6, LASTFOUR, seven, loop7, next7);  \
	LOOP(FOURS7, LASTFOUR, eight, loop8, next8)

TEXT ·addRowsAVX(SB), NOSPLIT, $0-64
	MOVQ weights_base+24(FP), BX
	MOVQ weights_len+32(FP), CX
	KERNEL(ROWS)

TEXT ·addOuterAVX(SB), NOSPLIT, $0-64
	MOVQ weights_base+24(FP), BX
	MOVQ weights_len+32(FP), CX
	KERNEL(OUTER)

TEXT ·addTermsAVX(SB), NOSPLIT, $0-64
	MOVQ terms_base+24(FP), BX
	MOVQ terms_len+32(FP), CX
	MOVQ terms_cap+40(FP), R12
	LEAQ -512(BX)(R12*8), R12
	KERNEL(TERMS)
