//go:build !purego && !amd64.v3

#include "go_asm.h"
#include "textflag.h"

// TABLE turns a block into the address of its offspringTable.
#define TABLE(block, table) IMUL3Q $(8*const_mostChildren), block, table; ADDQ birthJob_offspring(DI), table

// PASSES adds 1 to a count if the draw in AX is above an entry of an offspringTable.
#define PASSES(entry, count) CMPQ entry, AX; ADCQ $0, count

// func drawBirthsAssembly(job *birthJob, immigrantBelow uint64, likelyBlock int) (drawn, taken, logs, waiting int)
TEXT ·drawBirthsAssembly(SB), NOSPLIT, $0-56
	MOVQ  job+0(FP), DI
	MOVQ  birthJob_draws(DI), SI
	MOVQ  birthJob_waiting(DI), R8
	MOVQ  (birthJob_waiting+8)(DI), CX // count
	MOVQ  birthJob_births(DI), R9
	XORL  R10, R10                     // e
	MOVQ  (birthJob_logs+8)(DI), R11   // left
	MOVSD birthJob_stop(DI), X0
	MOVSD birthJob_now(DI), X1
	MOVSD birthJob_immigration(DI), X2
	MOVSD birthJob_decay(DI), X3
	MOVSD birthJob_phaseEnd(DI), X6
	MOVQ  $0x3ca0000000000000, AX
	MOVQ  AX, X7                       // 2⁻⁵³

event:
	XORPS    X4, X4
	CVTSQ2SD CX, X4
	MULSD    X3, X4
	ADDSD    X2, X4 // rate
	DECQ     R11
	MOVQ     birthJob_logs(DI), AX
	MOVSD    (AX)(R11*8), X5
	DIVSD    X4, X5
	SUBSD    X5, X1
	UCOMISD  X1, X6
	JLS      done
	MOVQ     birthJob_times(DI), AX
	MOVSD    X1, (AX)(R10*8)

	// R12 is the guess that the event is an immigrant, and BX whether it is.
	MOVQ     (SI), AX
	XORL     R12, R12
	CMPQ     AX, immigrantBelow+8(FP)
	ADCL     $0, R12
	SHRQ     $11, AX
	XORPS    X5, X5
	CVTSQ2SD AX, X5
	MULSD    X7, X5
	MULSD    X4, X5
	XORL     BX, BX
	UCOMISD  X2, X5
	ADCL     $0, BX
	CMPQ     CX, $0
	SETEQ    AX
	ORB      AX, BX
	CMPL     BX, R12
	JNE      otherKind

kindKnown:
	MOVQ    8(SI), AX
	MULQ    (birthJob_blocks+8)(DI)
	SHLQ    $4, DX
	ADDQ    birthJob_blocks(DI), DX
	MOVL    aliasCell_choices(DX), R13
	CMPQ    AX, aliasCell_keep(DX)
	CMOVLCC (aliasCell_choices+4)(DX), R13 // an immigrant's block
	MOVQ    R13, BX
	SHLQ    $4, BX
	ADDQ    birthJob_members(DI), BX
	MOVQ    16(SI), AX
	MULQ    span_size(BX)
	MOVQ    span_first(BX), R14
	ADDQ    DX, R14                        // member
	MOVQ    8(SI), AX
	MULQ    CX                             // at
	MOVWLZX (R8)(DX*2), BX
	MOVQ    birthJob_pairs(DI), AX
	ADDQ    DX, AX
	LEAQ    -1(CX)(R12*1), CX              // last
	MOVQ    R13, R15
	TESTL   R12, R12
	CMOVQEQ AX, R14                        // source
	CMOVQNE CX, DX                         // vacated
	CMOVQEQ BX, R13                        // block
	CMOVQEQ likelyBlock+16(FP), R15        // the guess at it
	MOVQ    R14, birth_source(R9)
	MOVQ    birthJob_pool(DI), AX
	PREFETCHT0 (AX)(R14*4)
	MOVQ    DX, birth_vacated(R9)
	MOVQ    CX, birth_last(R9)
	MOVWLZX (R8)(CX*2), AX
	MOVW    AX, (R8)(DX*2)
	MOVW    R13, (R8)(CX*2)
	MOVW    R13, 2(R8)(CX*2)

	// R14 is the guess at the children, up to two, and DX their number, up to three.
	MOVQ 16(SI)(R12*8), AX
	LEAQ 24(SI)(R12*8), SI
	TABLE(R15, R15)
	XORL R14, R14
	PASSES((R15), R14)
	PASSES(8(R15), R14)
	TABLE(R13, BX)
	XORL DX, DX
	PASSES((BX), DX)
	PASSES(8(BX), DX)
	PASSES(16(BX), DX)
	CMPL DX, R14
	JNE  otherCount

counted:
	MOVQ    R14, birth_children(R9)
	ADDQ    R14, CX
	ADDQ    $birth__size, R9
	INCQ    R10
	CMPQ    R10, (birthJob_births+8)(DI)
	JGE     done
	UCOMISD X1, X0
	JHI     event

done:
	MOVSD X1, birthJob_now(DI)
	MOVQ  R10, drawn+24(FP)
	SUBQ  birthJob_draws(DI), SI
	SHRQ  $3, SI
	MOVQ  SI, taken+32(FP)
	MOVQ  R11, logs+40(FP)
	MOVQ  CX, waiting+48(FP)
	RET

otherKind:
	XORL $1, R12
	JMP  kindKnown

otherCount:
	MOVQ DX, R14
	CMPQ DX, $3
	JLT  counted
	LEAQ (R8)(CX*2), DX
	MOVW R13, 4(DX)

child:
	CMPQ AX, (BX)(R14*8)
	JLS  counted
	MOVW R13, (DX)(R14*2)
	INCQ R14
	JMP  child
