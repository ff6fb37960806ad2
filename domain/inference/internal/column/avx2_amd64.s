// The arithmetic in AVX2.

#define PER_REGISTER 4
#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13
#define V14 Y14
#define V15 Y15

#define HALF0 X0
#define OR VPOR
#define TO_SINGLE VCVTPD2PSY

// ALL_BELOW sets the zero flag if every value is below the limit.
#define ALL_BELOW(values, limit) \
	VCMPPD $5, limit, values, Y0 \
	VTESTPD Y0, Y0

#define EXP ·expAVX2
#define LOG ·logAVX2
#define POLYNOMIAL ·polynomialAVX2
#define SUM ·sumAVX2
#define NARROW ·narrowAVX2
#define WIDEN ·widenAVX2
#define SERIES ·seriesAVX2
#define SUM_CELLS ·sumCellsAVX2
#define RESTORE ·restoreAVX2

#include "arithmetic_amd64.h"
