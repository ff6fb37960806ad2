// AVX2 twins of the loops in random.go and quantiles.go, which explain them.

#include "go_asm.h"
#include "textflag.h"

// In every routine DI is the output, SI the input and AX the lane.

#define NEXT(stride) \
	ADDQ $stride, AX \
	CMPQ AX, $const_Lanes \
	JB loop

// SPREAD puts a 64-bit constant in each quarter of a register, given by both its names.
#define SPREAD(value, half, whole) \
	MOVQ value, DX \
	VMOVQ DX, half \
	VPBROADCASTQ half, whole

#define ROTATE(by, x) \
	VPSLLD $by, x, Y7 \
	VPSRLD $(32-by), x, x \
	VPOR Y7, x, x

// func uniformVector(dst *[Lanes]uint32, state *[4][streams]uint32)
TEXT ·uniformVector(SB), NOSPLIT, $0-16
	MOVQ dst+0(FP), DI
	MOVQ state+8(FP), SI
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	VMOVDQU 64(SI), Y2
	VMOVDQU 96(SI), Y3
	XORQ AX, AX

loop:
	VPADDD Y0, Y3, Y4
	ROTATE(7, Y4)
	VPADDD Y0, Y4, Y4
	VMOVDQU Y4, (DI)(AX*4)
	VPSLLD $9, Y1, Y5
	VPXOR Y0, Y2, Y2
	VPXOR Y1, Y3, Y3
	VPXOR Y2, Y1, Y1
	VPXOR Y3, Y0, Y0
	VPXOR Y5, Y2, Y2
	ROTATE(11, Y3)
	NEXT(8)
	VMOVDQU Y0, (SI)
	VMOVDQU Y1, 32(SI)
	VMOVDQU Y2, 64(SI)
	VMOVDQU Y3, 96(SI)
	VZEROUPPER
	RET

// func refuseVector(refused *Choice, chances *[Lanes]float64, u *[Lanes]uint32) int
TEXT ·refuseVector(SB), NOSPLIT, $0-32
	MOVQ refused+0(FP), DI
	MOVQ chances+8(FP), SI
	MOVQ u+16(FP), BX
	SPREAD($0x41e0000000100000, X14, Y14) // 2³¹ + ½
	SPREAD($0x3df0000000000000, X15, Y15) // 2⁻³²
	VPXOR Y1, Y1, Y1
	XORQ AX, AX

loop:
	VCVTDQ2PD (BX)(AX*4), Y0
	VADDPD Y14, Y0, Y0
	VMULPD Y15, Y0, Y0
	VCMPPD $5, (SI)(AX*8), Y0, Y0 // not less than
	VMOVUPD Y0, (DI)(AX*8)
	VPSUBQ Y0, Y1, Y1
	NEXT(4)
	VEXTRACTI128 $1, Y1, X0
	VPADDQ X0, X1, X1
	VPUNPCKHQDQ X1, X1, X0
	VPADDQ X0, X1, X1
	VMOVQ X1, ret+24(FP)
	VZEROUPPER
	RET

// It returns a bit for each lane that no parabola serves.
// func quantilesVector(dst *[Lanes]float64, u *[Lanes]uint32, q *Quantiles) uint64
TEXT ·quantilesVector(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ u+8(FP), SI
	MOVQ q+16(FP), BX
	VBROADCASTSD Quantiles_Median(BX), Y15
	LEAQ Quantiles_pieces(BX), BX
	SPREAD($0x3fe0000000000000, X14, Y14) // ½
	SPREAD($0x3ff0000000000000, X13, Y13) // 1
	SPREAD($const_firstPiece, X12, Y12)
	SPREAD($const_tailPieces, X11, Y11)
	SPREAD($(const_tailPieces+1), X10, Y10)
	XORQ AX, AX
	XORQ R12, R12

loop:
	// Y0 is the tail's probability, and Y1 all ones in the upper tail.
	VMOVDQU (SI)(AX*4), X0
	VPSRAD $31, X0, X1
	VPXOR X1, X0, X0
	VPMOVSXDQ X1, Y1
	VCVTDQ2PD X0, Y0
	VADDPD Y14, Y0, Y0

	// R8 to R11 are the places of the four pieces.
	VPSRLQ $(52-const_pieceBits), Y0, Y2
	VPSUBQ Y2, Y12, Y2
	VPMINUD Y11, Y2, Y2
	VPAND Y10, Y1, Y1
	VPADDQ Y1, Y2, Y2
	VPSLLQ $4, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VMOVQ X2, R8
	VPEXTRQ $1, X2, R9
	VMOVQ X3, R10
	VPEXTRQ $1, X3, R11

	// Y0 is the share: the rest of the bits, as a fraction.
	VPSLLQ $(12+const_pieceBits), Y0, Y0
	VPSRLQ $12, Y0, Y0
	VPOR Y13, Y0, Y0
	VSUBPD Y13, Y0, Y0

	// Y1 to Y3 are the starts, rises and bends.
	VMOVUPS (BX)(R8*1), X4
	VMOVUPS (BX)(R10*1), X5
	VUNPCKLPS (BX)(R9*1), X4, X6
	VUNPCKLPS (BX)(R11*1), X5, X7
	VUNPCKHPS (BX)(R9*1), X4, X4
	VUNPCKHPS (BX)(R11*1), X5, X5
	VUNPCKLPD X7, X6, X1
	VUNPCKHPD X7, X6, X2
	VUNPCKLPD X5, X4, X3
	VCVTPS2PD X1, Y1
	VCVTPS2PD X2, Y2
	VCVTPS2PD X3, Y3

	VMULPD Y0, Y3, Y3
	VADDPD Y2, Y3, Y3
	VMULPD Y0, Y3, Y3
	VADDPD Y1, Y3, Y3
	VCMPPD $3, Y3, Y3, Y4 // not a number
	VADDPD Y15, Y3, Y3
	VMOVUPD Y3, (DI)(AX*8)
	VMOVMSKPD Y4, DX
	ORQ DX, R12
	RORQ $4, R12
	NEXT(4)
	MOVQ R12, ret+24(FP)
	VZEROUPPER
	RET

#define PREFETCH(offset) \
	PREFETCHT0 (offset)(BX) \
	PREFETCHT0 (offset+64)(BX) \
	PREFETCHT0 (offset+128)(BX) \
	PREFETCHT0 (offset+192)(BX) \
	PREFETCHT0 (offset+256)(BX) \
	PREFETCHT0 (offset+320)(BX) \
	PREFETCHT0 (offset+384)(BX)

// func prefetchQuantiles(q *Quantiles)
TEXT ·prefetchQuantiles(SB), NOSPLIT, $0-8
	MOVQ q+0(FP), BX
	PREFETCH(0)
	PREFETCH(Quantiles_pieces+piece__size*(const_tailPieces+1))
	RET
