//go:build !purego

#include "textflag.h"

// Each routine follows its twin in columns.go. Columns are not empty.

// func combineAVX2(sum, columns []float64, stride int, weights []float64)
TEXT ·combineAVX2(SB), NOSPLIT, $0-80
	MOVQ sum_base+0(FP), DI
	MOVQ sum_len+8(FP), CX
	MOVQ columns_base+24(FP), SI
	MOVQ stride+48(FP), R8
	MOVQ weights_base+56(FP), R9
	MOVQ weights_len+64(FP), R10

rows:
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	MOVQ    SI, AX
	XORQ    BX, BX

column:
	VBROADCASTSD (R9)(BX*8), Y4
	VFMADD231PD  (AX), Y4, Y0
	VFMADD231PD  32(AX), Y4, Y1
	VFMADD231PD  64(AX), Y4, Y2
	VFMADD231PD  96(AX), Y4, Y3
	LEAQ         (AX)(R8*8), AX
	INCQ         BX
	CMPQ         BX, R10
	JLT          column
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	VMOVUPD      Y2, 64(DI)
	VMOVUPD      Y3, 96(DI)
	ADDQ         $128, SI
	ADDQ         $128, DI
	SUBQ         $16, CX
	JGT          rows
	VZEROUPPER
	RET

// func centerAVX2(dst, scores []float64, stride int, prior []float64)
TEXT ·centerAVX2(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), AX
	MOVQ scores_base+24(FP), SI
	MOVQ stride+48(FP), R8
	MOVQ prior_base+56(FP), R9
	MOVQ prior_len+64(FP), R10
	XORQ DX, DX
	DIVQ R10
	MOVQ AX, R11                 // the number of rows
	MOVQ AX, CX

rows:
	VBROADCASTSD (R9), Y0
	VADDPD       (SI), Y0, Y0 // top
	MOVQ         SI, AX
	XORQ         BX, BX

largest:
	VBROADCASTSD (R9)(BX*8), Y1
	VADDPD       (AX), Y1, Y1
	VMAXPD       Y1, Y0, Y0
	LEAQ         (AX)(R8*8), AX
	INCQ         BX
	CMPQ         BX, R10
	JLT          largest
	MOVQ         SI, AX
	MOVQ         DI, DX
	XORQ         BX, BX

subtract:
	VBROADCASTSD (R9)(BX*8), Y1
	VADDPD       (AX), Y1, Y1
	VSUBPD       Y0, Y1, Y1
	VMOVUPD      Y1, (DX)
	LEAQ         (AX)(R8*8), AX
	LEAQ         (DX)(R11*8), DX
	INCQ         BX
	CMPQ         BX, R10
	JLT          subtract
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $4, CX
	JGT          rows
	VZEROUPPER
	RET

// func normalizeAVX2(columns []float64, K int)
TEXT ·normalizeAVX2(SB), NOSPLIT, $0-32
	MOVQ         columns_base+0(FP), DI
	MOVQ         columns_len+8(FP), AX
	MOVQ         K+24(FP), R10
	XORQ         DX, DX
	DIVQ         R10
	MOVQ         AX, R11                 // the number of rows
	MOVQ         AX, CX
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X2
	VBROADCASTSD X2, Y2                  // 1

rows:
	VXORPD Y0, Y0, Y0
	MOVQ   DI, AX
	MOVQ   R10, BX

total:
	VADDPD (AX), Y0, Y0
	LEAQ   (AX)(R11*8), AX
	DECQ   BX
	JNZ    total
	VDIVPD Y0, Y2, Y0
	MOVQ   DI, AX
	MOVQ   R10, BX

scale:
	VMULPD  (AX), Y0, Y1
	VMOVUPD Y1, (AX)
	LEAQ    (AX)(R11*8), AX
	DECQ    BX
	JNZ     scale
	ADDQ    $32, DI
	SUBQ    $4, CX
	JGT     rows
	VZEROUPPER
	RET
