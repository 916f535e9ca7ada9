#include "textflag.h"

TEXT ·addScaledAVX(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), R8
	MOVQ src_base+32(FP), SI
	MOVQ srcStride+56(FP), R9
	MOVQ weights_base+64(FP), BX
	MOVQ weights_len+72(FP), CX
	MOVQ width+88(FP), R10
	MOVQ R10, R11
	ANDQ $-4, R11                 // the part of a row that fills whole vectors
	JMP  more

row:
	MOVQ         (BX), AX
	SHLQ         $1, AX
	JZ           next
	VBROADCASTSD (BX), Y1
	XORQ         AX, AX
	JMP          fours

four:
	VMULPD  (SI)(AX*8), Y1, Y0
	VADDPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX

fours:
	CMPQ AX, R11
	JLT  four
	JMP  ones

one:
	VMULSD (SI)(AX*8), X1, X0
	VADDSD (DI)(AX*8), X0, X0
	VMOVSD X0, (DI)(AX*8)
	INCQ   AX

ones:
	CMPQ AX, R10
	JLT  one

next:
	LEAQ (DI)(R8*8), DI
	LEAQ (SI)(R9*8), SI
	ADDQ $8, BX

more:
	DECQ CX
	JGE  row
	VZEROUPPER
	RET
