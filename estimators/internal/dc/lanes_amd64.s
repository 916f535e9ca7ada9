//go:build !purego

#include "textflag.h"

// Each routine follows its twin in lanes.go, operation for operation.

// func combineAVX2(dst, levels *lanes, gains *float32, vectors, columns int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ levels+8(FP), SI
	MOVQ gains+16(FP), DX
	MOVQ vectors+24(FP), CX
	MOVQ columns+32(FP), BX

vector:
	VXORPS Y0, Y0, Y0
	XORQ   AX, AX

column:
	PREFETCHT0   2048(SI)
	VBROADCASTSS (DX)(AX*4), Y1
	VMULPS       (SI), Y1, Y1
	VADDPS       Y1, Y0, Y0
	ADDQ         $32, SI
	INCQ         AX
	CMPQ         AX, BX
	JNE          column
	VMOVUPS      Y0, (DI)
	ADDQ         $32, DI
	DECQ         CX
	JNZ          vector
	VZEROUPPER
	RET

// func correlateAVX2(sums, levels, weights *lanes, vectors, columns int)
TEXT ·correlateAVX2(SB), NOSPLIT, $0-40
	MOVQ sums+0(FP), DI
	MOVQ levels+8(FP), SI
	MOVQ weights+16(FP), DX
	MOVQ vectors+24(FP), CX
	MOVQ columns+32(FP), BX
	SHLQ $5, BX
	ADDQ DI, BX // the end of sums

vector:
	VMOVUPS (DX), Y0
	MOVQ    DI, AX

column:
	PREFETCHT0 2048(SI)
	VMULPS     (SI), Y0, Y1
	VADDPS     (AX), Y1, Y1
	VMOVUPS    Y1, (AX)
	ADDQ       $32, SI
	ADDQ       $32, AX
	CMPQ       AX, BX
	JNE        column
	ADDQ       $32, DX
	DECQ       CX
	JNZ        vector
	VZEROUPPER
	RET
