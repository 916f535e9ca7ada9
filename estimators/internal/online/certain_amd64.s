//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define ADD(x, to) VADDSD to, x, X6; VMOVSD X6, to

// func differentiateCertainAVX2(job *certainJob) (others int)
TEXT ·differentiateCertainAVX2(SB), NOSPLIT, $0-16
	MOVQ     job+0(FP), DI
	MOVQ     certainJob_ends(DI), SI
	MOVQ     certainJob_labels(DI), R8
	MOVQ     certainJob_levels(DI), R9
	MOVQ     certainJob_remaining(DI), R10
	MOVQ     certainJob_pendingLevels(DI), R11
	VMOVSD   certainJob_decay(DI), X8
	VMOVSD   certainJob_end(DI), X9
	VMOVSD   certainJob_grow(DI), X10
	VMOVSD   certainJob_origin(DI), X11
	MOVQ     $0x3ff0000000000000, AX
	VMOVQ    AX, X12                           // 1
	XORL     R15, R15                          // others
	XORL     BX, BX
	JMP      test

event:
	MOVL    (SI)(BX*8), R12        // i
	MOVL    4(SI)(BX*8), R13       // j
	MOVBQSX (R8)(R12*1), CX        // k
	MOVBQSX (R8)(R13*1), DX        // l
	MOVQ    CX, AX
	ORQ     DX, AX
	JS      other
	MOVQ    CX, R14
	IMULQ   certainJob_K(DI), R14
	ADDQ    DX, R14
	BTL     $0, BX
	ADCQ    R14, R14
	SHLQ    $6, R14
	ADDQ    certainJob_blocks(DI), R14
	VMOVSD  (R9)(BX*8), X0         // level
	VMOVSD  (R10)(BX*8), X1        // left
	MOVQ    certainJob_times(DI), AX
	VMOVSD  (AX)(BX*8), X7         // t
	VMULSD  X8, X0, X2             // x
	VMULSD  certainBlock_excitation(R14), X2, X3
	VADDSD  certainBlock_baseline(R14), X3, X3
	VDIVSD  X3, X12, X3            // inverse
	ADD(X3, (R14))
	MOVQ      certainJob_ages(DI), AX
	VMULSD    (AX)(BX*8), X8, X4
	VSUBSD    X4, X0, X0           // x′
	VUNPCKLPD X0, X2, X2
	VMOVDDUP  X3, X3
	VMULPD    X3, X2, X2
	VSUBSD    X1, X12, X4
	VSUBSD    X7, X9, X5
	VMULSD    X1, X5, X5
	VUNPCKLPD X5, X4, X4
	VSUBPD    X4, X2, X2
	VADDPD    8(R14), X2, X2
	VMOVUPD   X2, 8(R14)
	TESTQ     R11, R11
	JEQ       next
	VMULSD    X10, X1, X1          // level
	VSUBSD    X7, X11, X7
	VMULSD    X1, X7, X7
	IMULQ     certainJob_stride(DI), DX
	LEAQ      1(CX)(CX*1), CX
	IMULQ     certainJob_stride(DI), CX
	ADDQ      DX, R12
	ADDQ      R12, DX
	ADDQ      R13, CX
	ADD(X1, (R11)(DX*8))
	ADD(X1, (R11)(CX*8))
	MOVQ      certainJob_pendingAges(DI), AX
	ADD(X7, (AX)(R12*8))

next:
	INCQ BX

test:
	CMPQ BX, (certainJob_ends+8)(DI)
	JLT  event
	MOVQ R15, others+8(FP)
	RET

other:
	MOVQ certainJob_first(DI), AX
	ADDQ BX, AX
	MOVQ certainJob_others(DI), CX
	MOVL AX, (CX)(R15*4)
	INCQ R15
	JMP  next
