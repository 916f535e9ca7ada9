//go:build !purego

#include "textflag.h"

// func entries(table unsafe.Pointer, size uintptr, indices []int32)
TEXT ·entries(SB), NOSPLIT, $0-40
	MOVQ table+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ indices_base+16(FP), SI
	MOVQ indices_len+24(FP), CX
	XORL BX, BX
	JMP  test

loop:
	MOVL       (SI)(BX*4), AX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)
	INCQ       BX

test:
	CMPQ BX, CX
	JLT  loop
	RET

// func bytes(tables *[16][]uint8, which []uint8, indices []int32)
TEXT ·bytes(SB), NOSPLIT, $0-56
	MOVQ tables+0(FP), DI
	MOVQ which_base+8(FP), R8
	MOVQ indices_base+32(FP), SI
	MOVQ indices_len+40(FP), CX
	XORL BX, BX
	JMP  test

loop:
	MOVBLZX    (R8)(BX*1), DX
	ANDL       $15, DX
	LEAQ       (DX)(DX*2), DX
	MOVQ       (DI)(DX*8), DX
	MOVL       (SI)(BX*4), AX
	PREFETCHT0 (DX)(AX*1)
	INCQ       BX

test:
	CMPQ BX, CX
	JLT  loop
	RET
