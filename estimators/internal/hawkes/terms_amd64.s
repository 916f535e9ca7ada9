//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// GATHER loads four values of a table, at the indices in R10 to R13.
#define GATHER(table, x, y) \
	MOVQ        table(DI), AX;       \
	VMOVSD      (AX)(R10*8), x;      \
	VMOVHPD     (AX)(R11*8), x, x;   \
	VMOVSD      (AX)(R12*8), X2;     \
	VMOVHPD     (AX)(R13*8), X2, X2; \
	VINSERTF128 $1, X2, y, y

#define INDICES(list) \
	MOVQ list(DI), AX;     \
	MOVL (AX)(BX*4), R10;  \
	MOVL 4(AX)(BX*4), R11; \
	MOVL 8(AX)(BX*4), R12; \
	MOVL 12(AX)(BX*4), R13

// ADDRESS turns a cell's index into its address in one copy.
#define ADDRESS(index, copy) LEAQ (index)(index*8), index; LEAQ (copy)(index*8), index

#define ADD(y, to) VADDPD to, y, y; VMOVUPD y, to

// ADDFOUR adds four consecutive fields, each given for the four terms, to the terms' cells.
#define ADDFOUR(p, q, r, s, field) \
	VUNPCKLPD  q, p, Y10;          \
	VUNPCKHPD  q, p, Y11;          \
	VUNPCKLPD  s, r, Y12;          \
	VUNPCKHPD  s, r, Y13;          \
	VPERM2F128 $0x20, Y12, Y10, p; \
	VPERM2F128 $0x20, Y13, Y11, q; \
	VPERM2F128 $0x31, Y12, Y10, r; \
	VPERM2F128 $0x31, Y13, Y11, s; \
	ADD(p, field(R10));            \
	ADD(q, field(R11));            \
	ADD(r, field(R12));            \
	ADD(s, field(R13))

#define ADDONE(x, to) VADDSD to, x, x; VMOVSD x, to

// addTermsAVX2 follows addTermsPlain, four terms at a time.
//
// func addTermsAVX2(job *termsJob, count int)
TEXT ·addTermsAVX2(SB), NOSPLIT, $0-16
	MOVQ         job+0(FP), DI
	MOVQ         count+8(FP), CX
	MOVQ         termsJob_stride(DI), AX
	IMULQ        $cell__size, AX
	MOVQ         termsJob_sums(DI), SI   // the four copies
	LEAQ         (SI)(AX*1), DX
	LEAQ         (DX)(AX*1), R8
	LEAQ         (R8)(AX*1), R9
	VBROADCASTSD termsJob_decay(DI), Y14
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X15
	VBROADCASTSD X15, Y15                // 1
	XORQ         BX, BX

loop:
	INDICES(terms_blocks)
	GATHER(termsJob_excitation, X1, Y1)
	INDICES(terms_cells)
	GATHER(termsJob_baseline, X0, Y0)
	ADDRESS(R10, SI)
	ADDRESS(R11, DX)
	ADDRESS(R12, R8)
	ADDRESS(R13, R9)
	MOVQ    terms_levels(DI), AX
	VMOVUPD (AX)(BX*8), Y3
	MOVQ    terms_ages(DI), AX
	VMULPD  (AX)(BX*8), Y14, Y4
	VSUBPD  Y4, Y3, Y4          // dx
	VMULPD  Y14, Y3, Y3         // x
	VMULPD  Y1, Y3, Y2
	VADDPD  Y2, Y0, Y0
	MOVQ    termsJob_intensities(DI), AX
	VMOVUPD Y0, (AX)(BX*8)
	VDIVPD  Y0, Y15, Y0         // a
	VMULPD  Y0, Y1, Y2
	VMULPD  Y4, Y2, Y2          // d
	VMULPD  Y3, Y0, Y1          // b
	MOVQ    terms_weights(DI), AX
	VMOVUPD (AX)(BX*8), Y5
	VMULPD  Y5, Y0, Y3          // wa
	VMULPD  Y5, Y1, Y4          // wb
	VMULPD  Y5, Y2, Y5          // wd
	VMULPD  Y3, Y0, Y0          // AA
	VMULPD  Y3, Y1, Y6          // AB
	VMULPD  Y3, Y2, Y7          // AD
	VMULPD  Y4, Y1, Y8          // BB
	VMULPD  Y4, Y2, Y9          // BD
	VMULPD  Y5, Y2, Y2          // DD
	ADDFOUR(Y3, Y4, Y5, Y0, cell_A)
	ADDFOUR(Y6, Y7, Y8, Y9, cell_AB)
	VEXTRACTF128 $1, Y2, X4
	VUNPCKHPD    X2, X2, X3
	VUNPCKHPD    X4, X4, X5
	ADDONE(X2, cell_DD(R10))
	ADDONE(X3, cell_DD(R11))
	ADDONE(X4, cell_DD(R12))
	ADDONE(X5, cell_DD(R13))
	ADDQ         $4, BX
	CMPQ         BX, CX
	JLT          loop
	VZEROUPPER
	RET
