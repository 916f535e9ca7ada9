//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each routine follows its twin in sums.go, four events at a time.

// func clocksAVX2(dst, times *float64, n int, clock, decay, now float64) (tied bool)
TEXT ·clocksAVX2(SB), NOSPLIT, $0-49
	MOVQ         dst+0(FP), DI
	MOVQ         times+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD clock+24(FP), Y4
	VBROADCASTSD decay+32(FP), Y5
	VBROADCASTSD now+40(FP), Y6
	VXORPD       Y3, Y3, Y3
	XORQ         BX, BX

loop:
	VMOVUPD (SI)(BX*8), Y0
	VCMPPD  $0, 8(SI)(BX*8), Y0, Y1
	VORPD   Y1, Y3, Y3
	VSUBPD  Y6, Y0, Y0
	VMULPD  Y5, Y0, Y0
	VADDPD  Y4, Y0, Y0
	VMOVUPD Y0, (DI)(BX*8)
	ADDQ    $4, BX
	CMPQ    BX, CX
	JLT     loop
	VPTEST  Y3, Y3
	SETNE   tied+48(FP)
	VZEROUPPER
	RET

// LOOKAHEAD is how many events ahead a pair's sums are brought into cache.
#define LOOKAHEAD 64

// ADD reads the sums of one event into old, and adds to them.
#define ADD(offset, added, old) \
	MOVL       offset(R13)(R14*4), DX; \
	ADDQ       DX, DX;                \
	PREFETCHT0 (DI)(DX*8);            \
	MOVL       offset(SI)(BX*4), AX;  \
	ADDQ       AX, AX;                \
	VMOVUPD    (DI)(AX*8), old;       \
	VADDPD     old, added, added;     \
	VMOVUPD    added, (DI)(AX*8)

// func addEventsAVX2(job *sumsJob) (done int, fresh bool)
TEXT ·addEventsAVX2(SB), NOSPLIT, $0-17
	MOVQ         job+0(FP), DX
	MOVQ         sumsJob_sums(DX), DI
	MOVQ         sumsJob_pairs(DX), SI
	MOVQ         (sumsJob_pairs+8)(DX), CX
	ANDQ         $-4, CX
	MOVQ         sumsJob_ahead(DX), R13
	MOVQ         (sumsJob_ahead+8)(DX), R12
	SUBQ         $4, R12
	MOVQ         sumsJob_times(DX), R8
	MOVQ         sumsJob_grown(DX), R9
	MOVQ         sumsJob_levels(DX), R10
	MOVQ         sumsJob_ages(DX), R11
	VBROADCASTSD sumsJob_origin(DX), Y10
	VPBROADCASTD (sumsJob_sums+8)(DX), X11 // the number of pairs
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X12
	VBROADCASTSD X12, Y12                  // 1
	VXORPD       Y13, Y13, Y13
	VXORPD       Y14, Y14, Y14             // fresh
	XORQ         BX, BX

loop:
	VMOVDQU      (SI)(BX*4), X0
	VPMAXUD      X11, X0, X1
	VPCMPEQD     X0, X1, X1
	VPTEST       X1, X1
	JNE          done
	LEAQ         LOOKAHEAD(BX), R14
	CMPQ         R14, R12
	CMOVQGT      R12, R14
	VMOVUPD      (R8)(BX*8), Y0
	VSUBPD       Y10, Y0, Y0      // t − origin
	VMOVUPD      (R9)(BX*8), Y1
	VMULPD       Y0, Y1, Y3
	VUNPCKLPD    Y3, Y1, Y2       // what events 0 and 2 add
	VUNPCKHPD    Y3, Y1, Y3       // and 1 and 3
	VEXTRACTF128 $1, Y2, X4
	VEXTRACTF128 $1, Y3, X5
	VDIVPD       Y1, Y12, Y1      // shrink
	ADD(0, X2, X6)
	ADD(4, X3, X7)
	ADD(8, X4, X8)
	ADD(12, X5, X9)
	VINSERTF128  $1, X8, Y6, Y6
	VINSERTF128  $1, X9, Y7, Y7
	VUNPCKLPD    Y7, Y6, Y2       // levels
	VUNPCKHPD    Y7, Y6, Y3       // ages
	VCMPPD       $0, Y13, Y2, Y4
	VORPD        Y4, Y14, Y14
	VMULPD       Y2, Y0, Y0
	VSUBPD       Y3, Y0, Y0
	VMULPD       Y1, Y2, Y2
	VMULPD       Y1, Y0, Y0
	VMOVUPD      Y2, (R10)(BX*8)
	VMOVUPD      Y0, (R11)(BX*8)
	ADDQ         $4, BX
	CMPQ         BX, CX
	JLT          loop

done:
	MOVQ   BX, done+8(FP)
	VPTEST Y14, Y14
	SETNE  fresh+16(FP)
	VZEROUPPER
	RET
