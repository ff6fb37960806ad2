// In every routine DI is the output, SI the input, CX its length and AX the index.

#define START \
	XORQ AX, AX \
	TESTQ CX, CX \
	JZ done

#define NEXT(stride) \
	ADDQ $(stride), AX \
	CMPQ AX, CX \
	JB loop
