// Twins of the loops in kernels.go, column.go and cells.go, which explain them. They are assembled once
// for each width of register, and use no fused multiply-add, so that all give the same bits.

#include "go_asm.h"
#include "textflag.h"
#include "loop_amd64.h"

#define REGISTER(n) (8*PER_REGISTER*n)

// STEP is one step of Horner's rule on four registers: sum = sum·x + coefficient.
#define STEP(coefficient) \
	VBROADCASTSD coefficient, V8 \
	VMULPD V0, V4, V4 \
	VMULPD V1, V5, V5 \
	VMULPD V2, V6, V6 \
	VMULPD V3, V7, V7 \
	VADDPD V8, V4, V4 \
	VADDPD V8, V5, V5 \
	VADDPD V8, V6, V6 \
	VADDPD V8, V7, V7

// HORNER evaluates the count coefficients at base for V0–V3, into V4–V7.
#define HORNER(base, count) \
	MOVQ count, R10 \
	VBROADCASTSD -8(base)(R10*8), V4 \
	VMOVAPD V4, V5 \
	VMOVAPD V4, V6 \
	VMOVAPD V4, V7 \
	DECQ R10 \
horner: \
	STEP(-8(base)(R10*8)) \
	DECQ R10 \
	JNZ horner

#define STORE \
	VMOVUPD V4, (DI)(AX*8) \
	VMOVUPD V5, REGISTER(1)(DI)(AX*8) \
	VMOVUPD V6, REGISTER(2)(DI)(AX*8) \
	VMOVUPD V7, REGISTER(3)(DI)(AX*8)

// EXP_REDUCE leaves the remainder in x, and the power of two in power.
#define EXP_REDUCE(offset, x, power) \
	VMULPD offset(SI)(AX*8), V15, x \
	VBROADCASTSD constants_leastExponent(BX), V8 \
	VMAXPD V8, x, x \
	VBROADCASTSD constants_mostExponent(BX), V8 \
	VMINPD V8, x, x \
	VBROADCASTSD constants_log2e(BX), V8 \
	VMULPD V8, x, power \
	VADDPD V14, power, power \
	VSUBPD V14, power, V8 \
	VMULPD V13, V8, V8 \
	VSUBPD V8, x, x \
	VPSLLQ $52, power, power

// LOG_REDUCE leaves s and its square, and stores the exponent times ln 2.
#define LOG_REDUCE(offset, square, s) \
	VMOVUPD offset(SI)(AX*8), s \
	VMAXPD V13, s, s \
	VPADDQ V15, s, s \
	VPSUBQ V14, s, V4 \
	VPSRLQ $52, V4, V4 \
	VPSLLQ $52, V4, V5 \
	VPSUBQ V5, s, s \
	VADDPD V15, s, V5 \
	VSUBPD V15, s, s \
	VDIVPD V5, s, s \
	VMULPD s, s, square \
	VBROADCASTSD constants_twoTo52(BX), V5 \
	OR V5, V4, V4 \
	VBROADCASTSD constants_exponentBias(BX), V5 \
	VSUBPD V5, V4, V4 \
	VBROADCASTSD constants_ln2(BX), V5 \
	VMULPD V5, V4, V4 \
	VMOVUPD V4, offset(DI)(AX*8)

#define LOG_FINISH(offset, sum, s) \
	VMULPD s, sum, sum \
	VADDPD offset(DI)(AX*8), sum, sum

#define EACH_OF_EIGHT(DO) \
	DO(REGISTER(0), V0) \
	DO(REGISTER(1), V1) \
	DO(REGISTER(2), V2) \
	DO(REGISTER(3), V3) \
	DO(REGISTER(4), V4) \
	DO(REGISTER(5), V5) \
	DO(REGISTER(6), V6) \
	DO(REGISTER(7), V7)

#define CLEAR(offset, x) VXORPD x, x, x
#define GET(offset, x) VMOVUPD offset(SI)(AX*8), x
#define PUT(offset, x) VMOVUPD x, offset(DI)(AX*8)

#define ADD_SCALED(offset, sum) \
	VMULPD offset(SI), V8, V9 \
	VADDPD V9, sum, sum

#define BLEND(offset, marks) \
	VMOVUPD offset(DI), V8 \
	VXORPD offset(SI), V8, V9 \
	VANDPD marks, V9, V9 \
	VXORPD V9, V8, V8 \
	VMOVUPD V8, offset(DI)

// func expVector(dst, x []float64, scale float64, c *constants)
TEXT EXP(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+56(FP), BX
	START
	LEAQ constants_exp(BX), R8
	VBROADCASTSD scale+48(FP), V15
	VBROADCASTSD constants_rounder(BX), V14
	VBROADCASTSD constants_ln2(BX), V13

loop:
	EXP_REDUCE(0, V0, V9)
	EXP_REDUCE(REGISTER(1), V1, V10)
	EXP_REDUCE(REGISTER(2), V2, V11)
	EXP_REDUCE(REGISTER(3), V3, V12)
	HORNER(R8, $10)
	VPADDQ V9, V4, V4
	VPADDQ V10, V5, V5
	VPADDQ V11, V6, V6
	VPADDQ V12, V7, V7
	STORE
	NEXT(4*PER_REGISTER)
	VZEROUPPER

done:
	RET

// func logVector(dst, x []float64, c *constants)
TEXT LOG(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), BX
	START
	LEAQ constants_atanh(BX), R8
	VBROADCASTSD constants_one(BX), V15
	VBROADCASTSD constants_rootHalf(BX), V14
	VBROADCASTSD constants_tiny(BX), V13

loop:
	LOG_REDUCE(0, V0, V9)
	LOG_REDUCE(REGISTER(1), V1, V10)
	LOG_REDUCE(REGISTER(2), V2, V11)
	LOG_REDUCE(REGISTER(3), V3, V12)
	HORNER(R8, $7)
	LOG_FINISH(0, V4, V9)
	LOG_FINISH(REGISTER(1), V5, V10)
	LOG_FINISH(REGISTER(2), V6, V11)
	LOG_FINISH(REGISTER(3), V7, V12)
	STORE
	NEXT(4*PER_REGISTER)
	VZEROUPPER

done:
	RET

// func polynomialVector(dst, x []float64, scale float64, coefficients []float64)
TEXT POLYNOMIAL(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ coefficients_base+56(FP), R8
	MOVQ coefficients_len+64(FP), R9
	START
	VBROADCASTSD scale+48(FP), V15

loop:
	VMULPD (SI)(AX*8), V15, V0
	VMULPD REGISTER(1)(SI)(AX*8), V15, V1
	VMULPD REGISTER(2)(SI)(AX*8), V15, V2
	VMULPD REGISTER(3)(SI)(AX*8), V15, V3
	HORNER(R8, R9)
	STORE
	NEXT(4*PER_REGISTER)
	VZEROUPPER

done:
	RET

// func sumVector(dst []float64, terms []Scaled)
TEXT SUM(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	START

loop:
	MOVQ terms_base+24(FP), R8
	MOVQ terms_len+32(FP), R9
	VXORPD V4, V4, V4
	VXORPD V5, V5, V5
	VXORPD V6, V6, V6
	VXORPD V7, V7, V7
	TESTQ R9, R9
	JZ store

term:
	MOVQ Scaled_Values(R8), SI
	VBROADCASTSD Scaled_By(R8), V8
	VMULPD (SI)(AX*8), V8, V0
	VMULPD REGISTER(1)(SI)(AX*8), V8, V1
	VMULPD REGISTER(2)(SI)(AX*8), V8, V2
	VMULPD REGISTER(3)(SI)(AX*8), V8, V3
	VADDPD V0, V4, V4
	VADDPD V1, V5, V5
	VADDPD V2, V6, V6
	VADDPD V3, V7, V7
	ADDQ $Scaled__size, R8
	DECQ R9
	JNZ term

store:
	STORE
	NEXT(4*PER_REGISTER)
	VZEROUPPER

done:
	RET

// func narrowVector(dst []float32, values []float64, c *constants)
TEXT NARROW(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ values_base+24(FP), SI
	MOVQ values_len+32(FP), CX
	MOVQ c+48(FP), BX
	START
	VBROADCASTSD constants_leastNarrow(BX), V14
	VBROADCASTSD constants_mostNarrow(BX), V15

loop:
	VMOVUPD (SI)(AX*8), V0
	VMAXPD V14, V0, V0
	VMINPD V15, V0, V0
	TO_SINGLE V0, HALF0
	VMOVUPS HALF0, (DI)(AX*4)
	NEXT(PER_REGISTER)
	VZEROUPPER

done:
	RET

// func widenVector(dst []float64, values []float32, scale float64)
TEXT WIDEN(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ values_base+24(FP), SI
	MOVQ values_len+32(FP), CX
	START
	VBROADCASTSD scale+48(FP), V15

loop:
	VCVTPS2PD (SI)(AX*4), V0
	VMULPD V15, V0, V0
	VMOVUPD V0, (DI)(AX*8)
	NEXT(PER_REGISTER)
	VZEROUPPER

done:
	RET

// func seriesVector(dst, x []float64, scale float64, s *series) int
TEXT SERIES(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), R11
	MOVQ s+56(FP), BX
	MOVQ series_coefficients(BX), R8
	VBROADCASTSD scale+48(FP), V15
	VBROADCASTSD series_limit(BX), V14
	VBROADCASTSD ·shared+constants_shortLimit(SB), V13
	XORQ AX, AX

chunk:
	LEAQ const_chunk(AX), CX
	CMPQ CX, R11
	JA done
	MOVQ AX, DX
	VXORPD V4, V4, V4
	VXORPD V5, V5, V5

largest:
	VMULPD (SI)(DX*8), V15, V0
	VMULPD REGISTER(1)(SI)(DX*8), V15, V1
	VMAXPD V4, V0, V4
	VMAXPD V5, V1, V5
	ADDQ $(2*PER_REGISTER), DX
	CMPQ DX, CX
	JB largest
	VMAXPD V5, V4, V4
	MOVQ $const_shortTerms, R9
	ALL_BELOW(V4, V13)
	JEQ loop
	MOVQ series_coefficients+8(BX), R9
	ALL_BELOW(V4, V14)
	JNE done

loop:
	VMULPD (SI)(AX*8), V15, V0
	VMULPD REGISTER(1)(SI)(AX*8), V15, V1
	VMULPD REGISTER(2)(SI)(AX*8), V15, V2
	VMULPD REGISTER(3)(SI)(AX*8), V15, V3
	HORNER(R8, R9)
	STORE
	NEXT(4*PER_REGISTER)
	JMP chunk

done:
	MOVQ AX, ret+64(FP)
	VZEROUPPER
	RET

// func sumCellsVector(dst *[Lanes]float64, c *Cells, terms []Term) bool
TEXT SUM_CELLS(SB), NOSPLIT, $0-41
	MOVQ dst+0(FP), DI
	MOVQ c+8(FP), BX
	MOVQ Cells_memory(BX), R10
	MOVQ Cells_starts(BX), R11
	MOVQ Cells_starts+8(BX), R12
	MOVQ $const_Lanes, CX
	MOVB $0, ret+40(FP)
	XORQ AX, AX

loop:
	MOVQ terms_base+16(FP), R8
	MOVQ terms_len+24(FP), R9
	EACH_OF_EIGHT(CLEAR)
	TESTQ R9, R9
	JZ store

term:
	MOVQ Term_Cell(R8), DX
	CMPQ DX, R12
	JAE done
	MOVQ (R11)(DX*8), SI
	ADDQ AX, SI
	LEAQ (R10)(SI*8), SI
	VBROADCASTSD Term_By(R8), V8
	EACH_OF_EIGHT(ADD_SCALED)
	ADDQ $Term__size, R8
	DECQ R9
	JNZ term

store:
	EACH_OF_EIGHT(PUT)
	NEXT(8*PER_REGISTER)
	MOVB $1, ret+40(FP)

done:
	VZEROUPPER
	RET

// func restoreVector(c *Cells, cells, spare []int, lanes *Choice) bool
TEXT RESTORE(SB), NOSPLIT, $0-65
	MOVQ c+0(FP), BX
	MOVQ Cells_starts(BX), R11
	MOVQ Cells_starts+8(BX), R12
	MOVQ Cells_memory(BX), BX
	MOVQ cells_base+8(FP), R8
	MOVQ spare_base+32(FP), R13
	MOVQ $const_Lanes, CX
	MOVB $0, ret+64(FP)
	XORQ AX, AX

loop:
	MOVQ lanes+56(FP), SI
	EACH_OF_EIGHT(GET)
	LEAQ (BX)(AX*8), R10
	XORQ R9, R9

cell:
	MOVQ (R8)(R9*8), DI
	CMPQ DI, R12
	JAE done
	MOVQ (R11)(DI*8), DI
	MOVQ (R13)(R9*8), SI
	LEAQ (R10)(DI*8), DI
	LEAQ (R10)(SI*8), SI
	EACH_OF_EIGHT(BLEND)
	INCQ R9
	CMPQ R9, cells_len+16(FP)
	JB cell
	NEXT(8*PER_REGISTER)
	MOVB $1, ret+64(FP)

done:
	VZEROUPPER
	RET
