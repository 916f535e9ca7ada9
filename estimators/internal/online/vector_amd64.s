//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each routine follows its twin in columns.go or logproduct.go. Columns are not empty.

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

#define SPLAT(bits, x, y) MOVQ $bits, AX; VMOVQ AX, x; VBROADCASTSD x, y

// func multiplyAVX2(job *productJob) (others int)
TEXT ·multiplyAVX2(SB), NOSPLIT, $0-16
	MOVQ         job+0(FP), DX
	MOVQ         productJob_products(DX), DI
	MOVQ         productJob_blocks(DX), SI
	MOVQ         productJob_labels(DX), R8
	MOVQ         productJob_levels(DX), R9
	MOVQ         productJob_remaining(DX), R10
	MOVQ         (productJob_ends+8)(DX), CX
	MOVQ         productJob_ends(DX), R12
	MOVQ         productJob_end(DX), AX
	LEAQ         (R12)(AX*4), R11             // this end
	XORQ         $1, AX
	LEAQ         (R12)(AX*4), R12             // the far end
	VBROADCASTSD productJob_decay(DX), Y8
	SPLAT(0x3ff0000000000000, X9, Y9)         // 1
	SPLAT(0x000fffffffffffff, X10, Y10)       // the mantissa
	SPLAT(0x4330000000000000, X11, Y11)       // 2⁵²
	SPLAT(0x43300000000003ff, X12, Y12)       // 2⁵² + 1023
	SPLAT(0x3fe62e42fefa39ef, X13, Y13)       // ln 2
	XORQ         R13, R13                     // others
	XORQ         BX, BX
	JMP          test

event:
	MOVL         (R12)(BX*8), DX
	MOVBQSX      (R8)(DX*1), DX
	SHLQ         $6, DX             // the block's offset
	JS           other
	MOVL         (R11)(BX*8), AX
	SHLQ         $6, AX             // the logProduct's offset
	VBROADCASTSD (R9)(BX*8), Y0
	VMULPD       Y8, Y0, Y0         // x
	VBROADCASTSD (R10)(BX*8), Y1
	VSUBPD       Y1, Y9, Y1         // integral
	VMOVUPD      32(SI)(DX*1), Y2   // b
	VFMADD213PD  (SI)(DX*1), Y2, Y0
	VMULPD       (DI)(AX*1), Y0, Y0 // bits
	VFNMADD213PD 32(DI)(AX*1), Y2, Y1
	VPSRLQ       $52, Y0, Y3
	VPOR         Y11, Y3, Y3
	VSUBPD       Y12, Y3, Y3
	VFMADD231PD  Y13, Y3, Y1
	VPAND        Y10, Y0, Y0
	VPOR         Y9, Y0, Y0
	VMOVUPD      Y0, (DI)(AX*1)
	VMOVUPD      Y1, 32(DI)(AX*1)

next:
	INCQ BX

test:
	CMPQ BX, CX
	JLT  event
	MOVQ R13, others+8(FP)
	VZEROUPPER
	RET

other:
	MOVQ job+0(FP), DX
	MOVQ productJob_first(DX), AX
	ADDQ BX, AX
	MOVQ productJob_others(DX), DX
	MOVL AX, (DX)(R13*4)
	INCQ R13
	JMP  next
