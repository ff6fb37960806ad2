// AVX2 twins of the loops in kernels.go, which explains them. They use no fused
// multiply-add, so that both give the same bits.

#include "go_asm.h"
#include "textflag.h"

// In every routine DI is the output, SI the input, CX its length and AX the index.

// STEP is one step of Horner's rule on four registers: sum = sum·x + coefficient.
#define STEP(coefficient) \
	VBROADCASTSD coefficient, Y8 \
	VMULPD Y0, Y4, Y4 \
	VMULPD Y1, Y5, Y5 \
	VMULPD Y2, Y6, Y6 \
	VMULPD Y3, Y7, Y7 \
	VADDPD Y8, Y4, Y4 \
	VADDPD Y8, Y5, Y5 \
	VADDPD Y8, Y6, Y6 \
	VADDPD Y8, Y7, Y7

// HORNER evaluates the count coefficients at base for Y0–Y3, into Y4–Y7.
#define HORNER(base, count) \
	MOVQ count, R10 \
	VBROADCASTSD -8(base)(R10*8), Y4 \
	VMOVAPD Y4, Y5 \
	VMOVAPD Y4, Y6 \
	VMOVAPD Y4, Y7 \
	DECQ R10 \
horner: \
	STEP(-8(base)(R10*8)) \
	DECQ R10 \
	JNZ horner

#define STORE \
	VMOVUPD Y4, (DI)(AX*8) \
	VMOVUPD Y5, 32(DI)(AX*8) \
	VMOVUPD Y6, 64(DI)(AX*8) \
	VMOVUPD Y7, 96(DI)(AX*8)

#define START \
	XORQ AX, AX \
	TESTQ CX, CX \
	JZ done

#define NEXT(stride) \
	ADDQ $stride, AX \
	CMPQ AX, CX \
	JB loop

// EXP_REDUCE leaves the remainder in x, and the power of two in power.
#define EXP_REDUCE(offset, x, power) \
	VMULPD offset(SI)(AX*8), Y15, x \
	VBROADCASTSD constants_leastExponent(BX), Y8 \
	VMAXPD Y8, x, x \
	VBROADCASTSD constants_mostExponent(BX), Y8 \
	VMINPD Y8, x, x \
	VBROADCASTSD constants_log2e(BX), Y8 \
	VMULPD Y8, x, power \
	VADDPD Y14, power, power \
	VSUBPD Y14, power, Y8 \
	VMULPD Y13, Y8, Y8 \
	VSUBPD Y8, x, x \
	VPSLLQ $52, power, power

// func expVector(dst, x []float64, scale float64, c *constants)
TEXT ·expVector(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+56(FP), BX
	START
	LEAQ constants_exp(BX), R8
	VBROADCASTSD scale+48(FP), Y15
	VBROADCASTSD constants_rounder(BX), Y14
	VBROADCASTSD constants_ln2(BX), Y13

loop:
	EXP_REDUCE(0, Y0, Y9)
	EXP_REDUCE(32, Y1, Y10)
	EXP_REDUCE(64, Y2, Y11)
	EXP_REDUCE(96, Y3, Y12)
	HORNER(R8, $10)
	VPADDQ Y9, Y4, Y4
	VPADDQ Y10, Y5, Y5
	VPADDQ Y11, Y6, Y6
	VPADDQ Y12, Y7, Y7
	STORE
	NEXT(16)
	VZEROUPPER

done:
	RET

// LOG_REDUCE leaves s and its square, and stores the exponent times ln 2.
#define LOG_REDUCE(offset, square, s) \
	VMOVUPD offset(SI)(AX*8), s \
	VMAXPD Y13, s, s \
	VPADDQ Y15, s, s \
	VPSUBQ Y14, s, Y4 \
	VPSRLQ $52, Y4, Y4 \
	VPSLLQ $52, Y4, Y5 \
	VPSUBQ Y5, s, s \
	VADDPD Y15, s, Y5 \
	VSUBPD Y15, s, s \
	VDIVPD Y5, s, s \
	VMULPD s, s, square \
	VBROADCASTSD constants_twoTo52(BX), Y5 \
	VPOR Y5, Y4, Y4 \
	VBROADCASTSD constants_exponentBias(BX), Y5 \
	VSUBPD Y5, Y4, Y4 \
	VBROADCASTSD constants_ln2(BX), Y5 \
	VMULPD Y5, Y4, Y4 \
	VMOVUPD Y4, offset(DI)(AX*8)

#define LOG_FINISH(offset, sum, s) \
	VMULPD s, sum, sum \
	VADDPD offset(DI)(AX*8), sum, sum

// func logVector(dst, x []float64, c *constants)
TEXT ·logVector(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), BX
	START
	LEAQ constants_atanh(BX), R8
	VBROADCASTSD constants_one(BX), Y15
	VBROADCASTSD constants_rootHalf(BX), Y14
	VBROADCASTSD constants_tiny(BX), Y13

loop:
	LOG_REDUCE(0, Y0, Y9)
	LOG_REDUCE(32, Y1, Y10)
	LOG_REDUCE(64, Y2, Y11)
	LOG_REDUCE(96, Y3, Y12)
	HORNER(R8, $7)
	LOG_FINISH(0, Y4, Y9)
	LOG_FINISH(32, Y5, Y10)
	LOG_FINISH(64, Y6, Y11)
	LOG_FINISH(96, Y7, Y12)
	STORE
	NEXT(16)
	VZEROUPPER

done:
	RET

// func polynomialVector(dst, x []float64, scale float64, coefficients []float64)
TEXT ·polynomialVector(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ coefficients_base+56(FP), R8
	MOVQ coefficients_len+64(FP), R9
	START
	VBROADCASTSD scale+48(FP), Y15

loop:
	VMULPD (SI)(AX*8), Y15, Y0
	VMULPD 32(SI)(AX*8), Y15, Y1
	VMULPD 64(SI)(AX*8), Y15, Y2
	VMULPD 96(SI)(AX*8), Y15, Y3
	HORNER(R8, R9)
	STORE
	NEXT(16)
	VZEROUPPER

done:
	RET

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

// func sumVector(dst []float64, terms []Scaled)
TEXT ·sumVector(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	START

loop:
	MOVQ terms_base+24(FP), R8
	MOVQ terms_len+32(FP), R9
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	TESTQ R9, R9
	JZ store

term:
	MOVQ Scaled_Values(R8), SI
	VBROADCASTSD Scaled_By(R8), Y8
	VMULPD (SI)(AX*8), Y8, Y0
	VMULPD 32(SI)(AX*8), Y8, Y1
	VMULPD 64(SI)(AX*8), Y8, Y2
	VMULPD 96(SI)(AX*8), Y8, Y3
	VADDPD Y0, Y4, Y4
	VADDPD Y1, Y5, Y5
	VADDPD Y2, Y6, Y6
	VADDPD Y3, Y7, Y7
	ADDQ $Scaled__size, R8
	DECQ R9
	JNZ term

store:
	STORE
	NEXT(16)
	VZEROUPPER

done:
	RET

// func narrowVector(dst []float32, values []float64, c *constants)
TEXT ·narrowVector(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ values_base+24(FP), SI
	MOVQ values_len+32(FP), CX
	MOVQ c+48(FP), BX
	START
	VBROADCASTSD constants_leastNarrow(BX), Y14
	VBROADCASTSD constants_mostNarrow(BX), Y15

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMAXPD Y14, Y0, Y0
	VMINPD Y15, Y0, Y0
	VCVTPD2PSY Y0, X0
	VMOVUPS X0, (DI)(AX*4)
	NEXT(4)
	VZEROUPPER

done:
	RET

// func widenVector(dst []float64, values []float32, scale float64)
TEXT ·widenVector(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ values_base+24(FP), SI
	MOVQ values_len+32(FP), CX
	START
	VBROADCASTSD scale+48(FP), Y15

loop:
	VCVTPS2PD (SI)(AX*4), Y0
	VMULPD Y15, Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT(4)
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
