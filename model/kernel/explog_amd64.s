//go:build !purego

#include "textflag.h"

// Each routine follows its twin in explog.go, operation for operation.

#define CONST(i) (64*i)(DX)
#define HORNER(i) VFMADD213PD CONST(i), Y0, Y3
#define WIDE(i) VFMADD213PD CONST(i), Z0, Z3

// func expAVX2(x *float64, n int, table *[8]float64)
TEXT ·expAVX2(SB), NOSPLIT, $0-24
	MOVQ x+0(FP), SI
	MOVQ n+8(FP), CX
	MOVQ table+16(FP), DX

loop:
	VMOVUPD     (SI), Y0
	VCMPPD      $13, CONST(0), Y0, Y4 // x ≥ expLowest
	VMAXPD      CONST(0), Y0, Y0
	VMINPD      CONST(1), Y0, Y0
	VMOVUPD     CONST(3), Y1
	VFMADD231PD CONST(2), Y0, Y1      // rounded
	VSUBPD      CONST(3), Y1, Y2      // k
	VFMADD231PD CONST(4), Y2, Y0
	VFMADD231PD CONST(5), Y2, Y0      // r
	VMOVUPD     CONST(6), Y3
	HORNER(7); HORNER(8); HORNER(9); HORNER(10); HORNER(11); HORNER(12)
	HORNER(13); HORNER(14); HORNER(15); HORNER(16); HORNER(17); HORNER(18)
	VPSLLQ      $52, Y1, Y1
	VPADDQ      Y1, Y3, Y3
	VANDPD      Y4, Y3, Y3
	VMOVUPD     Y3, (SI)
	ADDQ        $32, SI
	SUBQ        $4, CX
	JNZ         loop
	VZEROUPPER
	RET

// func logAVX2(x *float64, n int, table *[8]float64)
TEXT ·logAVX2(SB), NOSPLIT, $0-24
	MOVQ x+0(FP), SI
	MOVQ n+8(FP), CX
	MOVQ table+16(FP), DX

loop:
	VMOVUPD     (SI), Y0
	VPADDQ      CONST(0), Y0, Y0 // bits
	VPSRLQ      $52, Y0, Y1
	VPOR        CONST(3), Y1, Y1
	VSUBPD      CONST(4), Y1, Y1 // k
	VPAND       CONST(1), Y0, Y0
	VPADDQ      CONST(2), Y0, Y0 // m
	VSUBPD      CONST(5), Y0, Y2
	VADDPD      CONST(5), Y0, Y0
	VDIVPD      Y0, Y2, Y2       // s
	VMULPD      Y2, Y2, Y0
	VMOVUPD     CONST(7), Y3
	HORNER(8); HORNER(9); HORNER(10); HORNER(11); HORNER(12)
	HORNER(13); HORNER(14); HORNER(15); HORNER(16)
	VADDPD      Y2, Y2, Y2
	VMULPD      Y2, Y3, Y3
	VFMADD231PD CONST(6), Y1, Y3
	VMOVUPD     Y3, (SI)
	ADDQ        $32, SI
	SUBQ        $4, CX
	JNZ         loop
	VZEROUPPER
	RET

// func expAVX512(x *float64, n int, table *[8]float64)
TEXT ·expAVX512(SB), NOSPLIT, $0-24
	MOVQ x+0(FP), SI
	MOVQ n+8(FP), CX
	MOVQ table+16(FP), DX

loop:
	VMOVUPD     (SI), Z0
	VCMPPD      $13, CONST(0), Z0, K1 // x ≥ expLowest
	VMAXPD      CONST(0), Z0, Z0
	VMINPD      CONST(1), Z0, Z0
	VMOVUPD     CONST(3), Z1
	VFMADD231PD CONST(2), Z0, Z1      // rounded
	VSUBPD      CONST(3), Z1, Z2      // k
	VFMADD231PD CONST(4), Z2, Z0
	VFMADD231PD CONST(5), Z2, Z0      // r
	VMOVUPD     CONST(6), Z3
	WIDE(7); WIDE(8); WIDE(9); WIDE(10); WIDE(11); WIDE(12)
	WIDE(13); WIDE(14); WIDE(15); WIDE(16); WIDE(17); WIDE(18)
	VPSLLQ      $52, Z1, Z1
	VPADDQ.Z    Z1, Z3, K1, Z3
	VMOVUPD     Z3, (SI)
	ADDQ        $64, SI
	SUBQ        $8, CX
	JNZ         loop
	VZEROUPPER
	RET

// func logAVX512(x *float64, n int, table *[8]float64)
TEXT ·logAVX512(SB), NOSPLIT, $0-24
	MOVQ x+0(FP), SI
	MOVQ n+8(FP), CX
	MOVQ table+16(FP), DX

loop:
	VMOVUPD     (SI), Z0
	VPADDQ      CONST(0), Z0, Z0 // bits
	VPSRLQ      $52, Z0, Z1
	VPORQ       CONST(3), Z1, Z1
	VSUBPD      CONST(4), Z1, Z1 // k
	VPANDQ      CONST(1), Z0, Z0
	VPADDQ      CONST(2), Z0, Z0 // m
	VSUBPD      CONST(5), Z0, Z2
	VADDPD      CONST(5), Z0, Z0
	VDIVPD      Z0, Z2, Z2       // s
	VMULPD      Z2, Z2, Z0
	VMOVUPD     CONST(7), Z3
	WIDE(8); WIDE(9); WIDE(10); WIDE(11); WIDE(12)
	WIDE(13); WIDE(14); WIDE(15); WIDE(16)
	VADDPD      Z2, Z2, Z2
	VMULPD      Z2, Z3, Z3
	VFMADD231PD CONST(6), Z1, Z3
	VMOVUPD     Z3, (SI)
	ADDQ        $64, SI
	SUBQ        $8, CX
	JNZ         loop
	VZEROUPPER
	RET
