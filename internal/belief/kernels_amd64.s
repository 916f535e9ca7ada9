#include "textflag.h"

// In each kernel R8 is the size of a row in bytes, and AX the offset in a row.

// SPREAD fills X with 32 bits.
#define SPREAD(bits, X) \
	MOVL   $bits, AX; \
	MOVQ   AX, X;     \
	SHUFPS $0, X, X

// LOAD fills X with the number at an address.
#define LOAD(address, X) \
	MOVSS  address, X; \
	SHUFPS $0, X, X

// TOTAL fills X with (x0 + x2) + (x1 + x3).
#define TOTAL(X, T) \
	PSHUFD $0x4e, X, T; \
	ADDPS  T, X;        \
	PSHUFD $0xb1, X, T; \
	ADDPS  T, X

// ROW sets R to the row of a table whose number is in R.
#define ROW(table, R) \
	IMULQ R8, R; \
	ADDQ  table, R

TEXT ·receivePlanted(SB), NOSPLIT, $0-104
	MOVQ incoming_base+0(FP), DI
	MOVQ cavity_base+24(FP), SI
	MOVQ links_base+48(FP), BX
	MOVQ links_len+56(FP), CX
	MOVQ gains_base+72(FP), R9
	MOVQ width+96(FP), R8
	SHLQ $2, R8
	SPREAD(0x3f800000, X6) // 1
	SPREAD(0x3556bf95, X7) // leastMessage
	JMP  more

link:
	MOVLQSX    256(BX), R10 // lookAhead
	PREFETCHT0 (R9)(R10*4)
	ROW(SI, R10)
	PREFETCHT0 -4(R10)(R8*1)
	MOVLQSX    (BX), DX
	LOAD((R9)(DX*4), X1)
	ROW(SI, DX)
	XORQ       AX, AX

lane:
	PREFETCHT0 (R10)(AX*1)
	MOVUPS (DX)(AX*1), X0
	MULPS  X1, X0
	ADDPS  X6, X0
	MAXPS  X7, X0
	MOVUPS X0, (DI)(AX*1)
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    lane
	ADDQ   R8, DI
	ADDQ   $4, BX

more:
	DECQ CX
	JGE  link
	RET

TEXT ·receiveGeneral(SB), NOSPLIT, $0-136
	MOVQ incoming_base+0(FP), DI
	MOVQ cavity_base+24(FP), SI
	MOVQ links_base+48(FP), BX
	MOVQ links_len+56(FP), CX
	MOVQ classes_base+72(FP), R9
	MOVQ K+120(FP), R10
	MOVQ width+128(FP), R8
	SHLQ $2, R8
	JMP  more

link:
	MOVLQSX 256(BX), DX // lookAhead
	ROW(SI, DX)
	PREFETCHT0 (DX)
	MOVLQSX (BX), DX
	ROW(SI, DX)
	MOVLQSX (R9), R11
	IMULQ   R10, R11
	MOVQ    tables_base+96(FP), R15
	ROW(R15, R11)
	XORQ    AX, AX

lane:
	XORPS X0, X0
	LEAQ  (R11)(AX*1), R12
	XORQ  R13, R13

community:
	LOAD((DX)(R13*4), X1)
	MOVUPS (R12), X2
	MULPS  X2, X1
	ADDPS  X1, X0
	ADDQ   R8, R12
	INCQ   R13
	CMPQ   R13, R10
	JLT    community
	MOVUPS X0, (DI)(AX*1)
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    lane
	ADDQ   R8, DI
	ADDQ   $4, BX
	ADDQ   $4, R9

more:
	DECQ CX
	JGE  link
	RET

TEXT ·multiply(SB), NOSPLIT, $0-72
	MOVQ mantissas_base+0(FP), DI
	MOVQ mantissas_len+8(FP), R8
	MOVQ exponents_base+24(FP), R9
	MOVQ incoming_base+48(FP), SI
	MOVQ incoming_len+56(FP), CX
	SHLQ $2, R8
	LEAQ (SI)(CX*4), CX
	SPREAD(0x3f800000, X6) // 1
	SPREAD(0x007fffff, X7) // the bits of a mantissa
	SPREAD(127, X8)
	XORQ AX, AX

lane:
	MOVAPS X6, X0
	PXOR   X1, X1
	LEAQ   (SI)(AX*1), DX
	JMP    more

batch:
	MOVUPS (DX), X2
	MOVUPS (DX)(R8*1), X3
	LEAQ   (DX)(R8*2), DX
	MOVUPS (DX), X4
	MOVUPS (DX)(R8*1), X5
	LEAQ   (DX)(R8*2), DX
	MULPS  X3, X2
	MULPS  X5, X4
	MULPS  X4, X2
	MULPS  X2, X0
	MOVAPS X0, X2
	PSRLL  $23, X2
	PSUBL  X8, X2
	PADDL  X2, X1
	ANDPS  X7, X0
	ORPS   X6, X0

more:
	CMPQ   DX, CX
	JCS    batch
	MOVUPS X0, (DI)(AX*1)
	MOVUPS X1, (R9)(AX*1)
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    lane
	RET

TEXT ·send(SB), NOSPLIT, $0-112
	MOVQ cavity_base+0(FP), DI
	MOVQ incoming_base+24(FP), SI
	MOVQ links_base+48(FP), BX
	MOVQ links_len+56(FP), CX
	MOVQ belief_base+72(FP), R10
	MOVQ belief_len+80(FP), R8
	MOVQ $0x3ff0000000000000, AX // 1
	MOVQ AX, X7
	MOVQ AX, X8
	MOVQ $0x000fffffffffffff, AX // the bits of a mantissa
	MOVQ AX, X9
	XORQ R9, R9
	SHLQ $2, R8
	SPREAD(0x3f800000, X6) // 1
	JMP  more

link:
	MOVLQSX (BX), DX
	ROW(DI, DX)
	XORPS   X0, X0
	XORQ    AX, AX

divide:
	MOVUPS (R10)(AX*1), X1
	MOVUPS (SI)(AX*1), X2
	DIVPS  X2, X1
	MOVUPS X1, (DX)(AX*1)
	ADDPS  X1, X0
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    divide
	TOTAL(X0, X1)
	CVTPS2PD X0, X1
	MULSD  X1, X7
	MOVQ   X7, AX
	SHRQ   $52, AX
	LEAQ   -1023(R9)(AX*1), R9
	ANDPD  X9, X7
	ORPD   X8, X7
	MOVAPS X6, X2
	DIVPS  X0, X2
	XORQ   AX, AX

scale:
	MOVUPS (DX)(AX*1), X1
	MULPS  X2, X1
	MOVUPS X1, (DX)(AX*1)
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    scale
	ADDQ   R8, SI
	ADDQ   $4, BX

more:
	DECQ  CX
	JGE   link
	MOVSD X7, mantissa+96(FP)
	MOVQ  R9, exponent+104(FP)
	RET

TEXT ·countPlanted(SB), NOSPLIT, $0-144
	MOVQ within_base+0(FP), DI
	MOVQ incoming_base+24(FP), SI
	MOVQ links_base+72(FP), BX
	MOVQ links_len+80(FP), CX
	MOVQ gains_base+96(FP), R9
	MOVQ belief_base+120(FP), R10
	MOVQ belief_len+128(FP), R8
	SHLQ $2, R8
	SPREAD(0x3f800000, X6) // 1
	JMP  more

link:
	MOVLQSX (BX), R11
	MOVQ    R11, DX
	MOVQ    cavity_base+48(FP), R15
	ROW(R15, DX)
	XORPS   X0, X0
	XORQ    AX, AX

lane:
	MOVUPS (R10)(AX*1), X1
	MOVUPS (SI)(AX*1), X2
	MOVUPS (DX)(AX*1), X3
	DIVPS  X2, X1
	MULPS  X3, X1
	ADDPS  X1, X0
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    lane
	TOTAL(X0, X1)
	MOVSS  (R9)(R11*4), X1
	ADDSS  X6, X1
	MULSS  X0, X1
	MOVSS  X1, (DI)(R11*4)
	ADDQ   R8, SI
	ADDQ   $4, BX

more:
	DECQ CX
	JGE  link
	RET

TEXT ·countGeneral(SB), NOSPLIT, $0-152
	MOVQ incoming_base+24(FP), SI
	MOVQ links_base+72(FP), BX
	MOVQ links_len+80(FP), CX
	MOVQ classes_base+96(FP), R9
	MOVQ belief_base+120(FP), DI
	MOVQ belief_len+128(FP), R8
	MOVQ K+144(FP), R10
	SHLQ $2, R8
	JMP  more

link:
	MOVLQSX (BX), DX
	MOVQ    cavity_base+48(FP), R15
	ROW(R15, DX)
	MOVLQSX (R9), R11
	SHRQ    $1, R11
	IMULQ   R10, R11
	MOVQ    counts_base+0(FP), R15
	ROW(R15, R11)
	XORQ    AX, AX

lane:
	MOVUPS (DI)(AX*1), X0
	MOVUPS (SI)(AX*1), X1
	DIVPS  X1, X0
	LEAQ   (R11)(AX*1), R12
	XORQ   R13, R13

community:
	LOAD((DX)(R13*4), X1)
	MOVUPS (R12), X2
	MULPS  X0, X1
	ADDPS  X1, X2
	MOVUPS X2, (R12)
	ADDQ   R8, R12
	INCQ   R13
	CMPQ   R13, R10
	JLT    community
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    lane
	ADDQ   R8, SI
	ADDQ   $4, BX
	ADDQ   $4, R9

more:
	DECQ CX
	JGE  link
	RET

TEXT ·gather(SB), NOSPLIT, $0-96
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), R8
	MOVQ marginals_base+24(FP), SI
	MOVQ effects_base+72(FP), R9
	SHLQ $2, R8
	XORQ AX, AX

lane:
	MOVQ  nodes_base+48(FP), BX
	MOVQ  nodes_len+56(FP), CX
	XORPS X0, X0
	JMP   more

node:
	MOVLQSX (BX), DX
	LOAD((R9)(DX*4), X1)
	ROW(SI, DX)
	MOVUPS  (DX)(AX*1), X2
	MULPS   X2, X1
	ADDPS   X1, X0
	ADDQ    $4, BX

more:
	DECQ   CX
	JGE    node
	MOVUPS X0, (DI)(AX*1)
	ADDQ   $16, AX
	CMPQ   AX, R8
	JLT    lane
	RET
