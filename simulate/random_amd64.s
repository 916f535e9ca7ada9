//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// DRAW stores the draws of eight states.
#define DRAW(hi, lo, offset) \
	VPSRLQ    $32, hi, Z8;  \
	VPXORQ    hi, Z8, Z8;   \
	VPMULLQ   Z21, Z8, Z8;  \
	VPSRLQ    $48, Z8, Z9;  \
	VPXORQ    Z9, Z8, Z8;   \
	VPORQ     Z22, lo, Z9;  \
	VPMULLQ   Z9, Z8, Z8;   \
	VMOVDQU64 Z8, offset(DI)

// STEP is congruence.of. The high half of lo·multiplier.lo is put together from 32-bit products.
#define STEP(hi, lo) \
	VPMULLQ  Z17, hi, hi;     \
	VPMULLQ  Z16, lo, Z8;     \
	VPADDQ   Z18, Z8, Z8;     \
	VPSRLQ   $32, lo, Z9;     \
	VPMULUDQ Z17, lo, Z10;    \
	VPMULUDQ Z17, Z9, Z11;    \
	VPMULUDQ Z20, lo, Z12;    \
	VPMULUDQ Z20, Z9, Z9;     \
	VPMULLQ  Z17, lo, lo;     \
	VPSRLQ   $32, Z10, Z10;   \
	VPADDQ   Z10, Z11, Z11;   \
	VPANDQ   Z23, Z11, Z10;   \
	VPADDQ   Z10, Z12, Z12;   \
	VPSRLQ   $32, Z11, Z11;   \
	VPSRLQ   $32, Z12, Z12;   \
	VPADDQ   Z9, Z8, Z8;      \
	VPADDQ   Z11, Z8, Z8;     \
	VPADDQ   Z12, Z8, Z8;     \
	VPADDQ   Z8, hi, hi;      \
	VPADDQ   Z19, lo, lo;     \
	VPCMPUQ  $1, Z19, lo, K1; \
	VPADDQ   Z22, hi, K1, hi

// func generateAVX512(hi, lo *[lanes]uint64, step *congruence, dst *[lookahead]uint64)
TEXT ·generateAVX512(SB), NOSPLIT, $0-32
	MOVQ         hi+0(FP), AX
	MOVQ         lo+8(FP), BX
	MOVQ         step+16(FP), DX
	MOVQ         dst+24(FP), DI
	VMOVDQU64    (AX), Z0
	VMOVDQU64    64(AX), Z1
	VMOVDQU64    128(AX), Z2
	VMOVDQU64    192(AX), Z3
	VMOVDQU64    (BX), Z4
	VMOVDQU64    64(BX), Z5
	VMOVDQU64    128(BX), Z6
	VMOVDQU64    192(BX), Z7
	VPBROADCASTQ (congruence_multiplier+uint128_hi)(DX), Z16
	VPBROADCASTQ (congruence_multiplier+uint128_lo)(DX), Z17
	VPBROADCASTQ (congruence_increment+uint128_hi)(DX), Z18
	VPBROADCASTQ (congruence_increment+uint128_lo)(DX), Z19
	VPSRLQ       $32, Z17, Z20
	MOVQ         $const_scrambler, AX
	VPBROADCASTQ AX, Z21
	MOVQ         $1, AX
	VPBROADCASTQ AX, Z22
	MOVQ         $0xffffffff, AX
	VPBROADCASTQ AX, Z23
	MOVQ         $const_lookahead, CX

loop:
	DRAW(Z0, Z4, 0)
	STEP(Z0, Z4)
	DRAW(Z1, Z5, 64)
	STEP(Z1, Z5)
	DRAW(Z2, Z6, 128)
	STEP(Z2, Z6)
	DRAW(Z3, Z7, 192)
	STEP(Z3, Z7)
	ADDQ $(8*const_lanes), DI
	SUBQ $const_lanes, CX
	JGT  loop
	VZEROUPPER
	RET
