//go:build !purego

#include "textflag.h"

// n is a multiple of eight, and for the scores a positive multiple of thirty-two.

#define GREATER $0x1e
#define AT_MOST $0x12

// TOTAL leaves in the first lane of x the sum of the eight whole numbers in y, of which x is half.
#define TOTAL(y, x) \
	VEXTRACTI128 $1, y, X7; \
	VPADDD       X7, x, x; \
	VPSHUFD      $0x4e, x, X7; \
	VPADDD       X7, x, x; \
	VPSHUFD      $0xb1, x, X7; \
	VPADDD       X7, x, x

TEXT ·blockScoresAVX(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ data+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ columns+24(FP), DX
	MOVQ w+32(FP), R8

blocks:
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	XORQ   AX, AX

columns:
	VBROADCASTSS (R8)(AX*4), Y4
	VFMADD231PS  (SI), Y4, Y0
	VFMADD231PS  32(SI), Y4, Y1
	VFMADD231PS  64(SI), Y4, Y2
	VFMADD231PS  96(SI), Y4, Y3
	ADDQ         $128, SI
	INCQ         AX
	CMPQ         AX, DX
	JB           columns
	VMOVUPS      Y0, (DI)
	VMOVUPS      Y1, 32(DI)
	VMOVUPS      Y2, 64(DI)
	VMOVUPS      Y3, 96(DI)
	ADDQ         $128, DI
	SUBQ         $32, CX
	JNZ          blocks
	VZEROUPPER
	RET

TEXT ·aboveAVX(SB), NOSPLIT, $0-40
	MOVQ         values+0(FP), SI
	MOVQ         sizes+8(FP), DX
	MOVQ         n+16(FP), CX
	VBROADCASTSS first+24(FP), Y2
	VBROADCASTSS second+28(FP), Y3
	VPXOR        Y0, Y0, Y0
	VPXOR        Y1, Y1, Y1
	XORQ         AX, AX
	JMP          next

values:
	VMOVUPS (SI)(AX*4), Y4
	VMOVDQU (DX)(AX*4), Y5
	VCMPPS  GREATER, Y2, Y4, Y6
	VCMPPS  GREATER, Y3, Y4, Y4
	VPAND   Y5, Y6, Y6
	VPAND   Y5, Y4, Y4
	VPADDD  Y6, Y0, Y0
	VPADDD  Y4, Y1, Y1
	ADDQ    $8, AX

next:
	CMPQ  AX, CX
	JB    values
	TOTAL(Y0, X0)
	TOTAL(Y1, X1)
	VMOVD X0, AX
	VMOVD X1, BX
	VZEROUPPER
	MOVL  AX, overFirst+32(FP)
	MOVL  BX, overSecond+36(FP)
	RET

TEXT ·betweenAVX(SB), NOSPLIT, $0-40
	MOVQ         out+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS lo+24(FP), Y2
	VBROADCASTSS hi+28(FP), Y3
	XORQ         R9, R9
	XORQ         AX, AX
	JMP          next

values:
	VMOVUPS   (SI)(AX*4), Y4
	VCMPPS    GREATER, Y2, Y4, Y5
	VCMPPS    AT_MOST, Y3, Y4, Y4
	VANDPS    Y5, Y4, Y4
	VMOVMSKPS Y4, BX
	TESTL     BX, BX
	JZ        none

found:
	BSFL BX, DX
	ADDL AX, DX
	MOVL DX, (DI)(R9*4)
	INCQ R9
	LEAL -1(BX), DX
	ANDL DX, BX
	JNZ  found

none:
	ADDQ $8, AX

next:
	CMPQ AX, CX
	JB   values
	VZEROUPPER
	MOVQ R9, ret+32(FP)
	RET

TEXT ·nearAVX(SB), NOSPLIT, $0-56
	MOVQ         out+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         variances+16(FP), R8
	MOVQ         n+24(FP), CX
	VBROADCASTSS lo+32(FP), Y2
	VBROADCASTSS hi+36(FP), Y3
	VBROADCASTSS factor+40(FP), Y1
	VXORPS       Y0, Y0, Y0
	XORQ         R9, R9
	XORQ         AX, AX
	JMP          next

values:
	VMOVUPS   (SI)(AX*4), Y4
	VSUBPS    Y4, Y2, Y5
	VSUBPS    Y3, Y4, Y4
	VMAXPS    Y5, Y4, Y4
	VMAXPS    Y0, Y4, Y4
	VMULPS    Y4, Y4, Y4
	VMULPS    (R8)(AX*4), Y1, Y5
	VCMPPS    AT_MOST, Y5, Y4, Y4
	VMOVMSKPS Y4, BX
	TESTL     BX, BX
	JZ        none

found:
	BSFL BX, DX
	ADDL AX, DX
	MOVL DX, (DI)(R9*4)
	INCQ R9
	LEAL -1(BX), DX
	ANDL DX, BX
	JNZ  found

none:
	ADDQ $8, AX

next:
	CMPQ AX, CX
	JB   values
	VZEROUPPER
	MOVQ R9, ret+48(FP)
	RET

TEXT ·addSquaresAVX(SB), NOSPLIT, $0-28
	MOVQ         sums+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS centre+24(FP), Y1
	XORQ         AX, AX
	JMP          next

values:
	VSUBPS      (SI)(AX*4), Y1, Y0
	VFMADD213PS (DI)(AX*4), Y0, Y0
	VMOVUPS     Y0, (DI)(AX*4)
	ADDQ        $8, AX

next:
	CMPQ AX, CX
	JB   values
	VZEROUPPER
	RET
