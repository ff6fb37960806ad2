// The arithmetic in AVX-512.

#define PER_REGISTER 8
#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13
#define V14 Z14
#define V15 Z15

#define HALF0 Y0
#define OR VPORQ
#define TO_SINGLE VCVTPD2PS

// ALL_BELOW sets the zero flag if every value is below the limit.
#define ALL_BELOW(values, limit) \
	VCMPPD $5, limit, values, K1 \
	KORTESTB K1, K1

#define EXP ·expAVX512
#define LOG ·logAVX512
#define POLYNOMIAL ·polynomialAVX512
#define SUM ·sumAVX512
#define NARROW ·narrowAVX512
#define WIDEN ·widenAVX512
#define SERIES ·seriesAVX512
#define SUM_CELLS ·sumCellsAVX512
#define RESTORE ·restoreAVX512

#include "arithmetic_amd64.h"
