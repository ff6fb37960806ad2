// The choice of width for the arithmetic, and AVX2 twins of the other loops in kernels.go.

#include "textflag.h"
#include "loop_amd64.h"

#define WIDEST(avx2, avx512) \
	CMPB ·hasWideVectors(SB), $0 \
	JNE 2(PC) \
	JMP avx2(SB) \
	JMP avx512(SB)

TEXT ·expVector(SB), NOSPLIT, $0-64
	WIDEST(·expAVX2, ·expAVX512)

TEXT ·logVector(SB), NOSPLIT, $0-56
	WIDEST(·logAVX2, ·logAVX512)

TEXT ·polynomialVector(SB), NOSPLIT, $0-80
	WIDEST(·polynomialAVX2, ·polynomialAVX512)

TEXT ·sumVector(SB), NOSPLIT, $0-48
	WIDEST(·sumAVX2, ·sumAVX512)

TEXT ·narrowVector(SB), NOSPLIT, $0-56
	WIDEST(·narrowAVX2, ·narrowAVX512)

TEXT ·widenVector(SB), NOSPLIT, $0-56
	WIDEST(·widenAVX2, ·widenAVX512)

TEXT ·seriesVector(SB), NOSPLIT, $0-72
	WIDEST(·seriesAVX2, ·seriesAVX512)

TEXT ·sumCellsVector(SB), NOSPLIT, $0-41
	WIDEST(·sumCellsAVX2, ·sumCellsAVX512)

TEXT ·restoreVector(SB), NOSPLIT, $0-65
	WIDEST(·restoreAVX2, ·restoreAVX512)

// func largestVector(x []float64) float64
TEXT ·largestVector(SB), NOSPLIT, $0-32
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ $0, ret+24(FP)
	START
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	VMAXPD Y4, Y0, Y4
	VMAXPD Y5, Y1, Y5
	NEXT(8)
	VMAXPD Y5, Y4, Y4
	VEXTRACTF128 $1, Y4, X5
	VMAXPD X5, X4, X4
	VUNPCKHPD X4, X4, X5
	VMAXSD X5, X4, X4
	VMOVSD X4, ret+24(FP)
	VZEROUPPER

done:
	RET

// func aboveVector(words []uint64, values []float32, threshold float32)
TEXT ·aboveVector(SB), NOSPLIT, $0-52
	MOVQ words_base+0(FP), DI
	MOVQ values_base+24(FP), SI
	MOVQ values_len+32(FP), CX
	START
	VBROADCASTSS threshold+48(FP), Y15

	// Packing works within each half of a register. Y14 is the order that undoes that.
	MOVQ $0x0703060205010400, DX
	VMOVQ DX, X14
	VPMOVZXBD X14, Y14

loop:
	VCMPPS $1, (SI)(AX*4), Y15, Y0
	VCMPPS $1, 32(SI)(AX*4), Y15, Y1
	VCMPPS $1, 64(SI)(AX*4), Y15, Y2
	VCMPPS $1, 96(SI)(AX*4), Y15, Y3
	VPACKSSDW Y1, Y0, Y0
	VPACKSSDW Y3, Y2, Y2
	VPACKSSWB Y2, Y0, Y0
	VPERMD Y0, Y14, Y0
	VPMOVMSKB Y0, DX
	MOVL DX, (DI)
	ADDQ $4, DI
	NEXT(32)
	VZEROUPPER

done:
	RET

// func extremeLanes(values []float32, least, most *[8]uint32)
TEXT ·extremeLanes(SB), NOSPLIT, $0-40
	MOVQ values_base+0(FP), SI
	MOVQ values_len+8(FP), CX
	START
	VMOVDQU (SI), Y4
	VMOVDQU (SI), Y5

loop:
	VPMINUD (SI)(AX*4), Y4, Y4
	VPMAXUD (SI)(AX*4), Y5, Y5
	NEXT(8)
	MOVQ least+24(FP), DI
	VMOVDQU Y4, (DI)
	MOVQ most+32(FP), DI
	VMOVDQU Y5, (DI)
	VZEROUPPER

done:
	RET

// func stepsVector(dst []uint16, values []float32, least uint32, shift int)
TEXT ·stepsVector(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ values_base+24(FP), SI
	MOVQ values_len+32(FP), CX
	START
	MOVL least+48(FP), DX
	VMOVD DX, X14
	VPBROADCASTD X14, Y14
	VMOVQ shift+56(FP), X15

loop:
	VMOVDQU (SI)(AX*4), Y0
	VMOVDQU 32(SI)(AX*4), Y1
	VPSUBD Y14, Y0, Y0
	VPSUBD Y14, Y1, Y1
	VPSRLD X15, Y0, Y0
	VPSRLD X15, Y1, Y1
	VPACKUSDW Y1, Y0, Y0
	VPERMQ $0xd8, Y0, Y0
	VMOVDQU Y0, (DI)(AX*2)
	NEXT(16)
	VZEROUPPER

done:
	RET
