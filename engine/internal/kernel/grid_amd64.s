//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The thirty-two boxes take four registers. n is above zero.

#define LESS $0x11

TEXT ·gridScoresAVX(SB), NOSPLIT, $0-56
	MOVQ out+0(FP), DI
	MOVQ rows+8(FP), SI
	MOVQ n+16(FP), CX

row:
	MOVLQSX      GridRow_Row(SI), R9
	IMULQ        stride+48(FP), R9
	ADDQ         data+40(FP), R9
	MOVL         GridRow_End(SI), R10
	MOVQ         axes+24(FP), R8
	MOVQ         count+32(FP), DX
	VBROADCASTSS GridRow_Base(SI), Y0
	VMOVAPS      Y0, Y1
	VMOVAPS      Y0, Y2
	VMOVAPS      Y0, Y3

axis:
	MOVQ         GridAxis_Column(R8), AX
	VMOVSD       (R9)(AX*8), X4
	VSUBSD       GridAxis_Ref(R8), X4, X4
	VMULSD       GridAxis_Reach(R8), X4, X4
	VMOVMSKPD    X4, BX                      // 1 for a slope below zero, which takes the other end
	VCVTSD2SS    X4, X4, X4
	VBROADCASTSS X4, Y4
	XORL         R10, BX
	SHLL         $7, BX
	VFMADD231PS  GridAxis_Ends(R8)(BX*1), Y4, Y0
	VFMADD231PS  (GridAxis_Ends+32)(R8)(BX*1), Y4, Y1
	VFMADD231PS  (GridAxis_Ends+64)(R8)(BX*1), Y4, Y2
	VFMADD231PS  (GridAxis_Ends+96)(R8)(BX*1), Y4, Y3
	ADDQ         $GridAxis__size, R8
	DECQ         DX
	JNZ          axis
	VMOVUPS      Y0, (DI)
	VMOVUPS      Y1, 32(DI)
	VMOVUPS      Y2, 64(DI)
	VMOVUPS      Y3, 96(DI)
	ADDQ         $128, DI
	ADDQ         $GridRow__size, SI
	DECQ         CX
	JNZ          row
	VZEROUPPER
	RET

// COUNT adds the rows in Y8 to a count, where the scores at an offset from DI exceed a level.
#define COUNT(offset, level, count) \
	VCMPPS LESS, offset(DI), level, Y9; \
	VPAND  Y8, Y9, Y9; \
	VPADDD Y9, count, count

TEXT ·gridAboveAVX(SB), NOSPLIT, $0-40
	MOVQ    counts+0(FP), DX
	MOVQ    scores+8(FP), DI
	MOVQ    rows+16(FP), SI
	MOVQ    n+24(FP), CX
	MOVQ    levels+32(FP), R8
	VMOVUPS (R8), Y4
	VMOVUPS 32(R8), Y5
	VMOVUPS 64(R8), Y6
	VMOVUPS 96(R8), Y7
	VPXOR   Y0, Y0, Y0
	VPXOR   Y1, Y1, Y1
	VPXOR   Y2, Y2, Y2
	VPXOR   Y3, Y3, Y3

row:
	VPBROADCASTD GridRow_Rows(SI), Y8
	COUNT(0, Y4, Y0)
	COUNT(32, Y5, Y1)
	COUNT(64, Y6, Y2)
	COUNT(96, Y7, Y3)
	ADDQ         $128, DI
	ADDQ         $GridRow__size, SI
	DECQ         CX
	JNZ          row
	VMOVDQU      Y0, (DX)
	VMOVDQU      Y1, 32(DX)
	VMOVDQU      Y2, 64(DX)
	VMOVDQU      Y3, 96(DX)
	VZEROUPPER
	RET

TEXT ·bisectAVX(SB), NOSPLIT, $0-16
	MOVQ         b+0(FP), DI
	MOVL         places+8(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	VBROADCASTSS stride+12(FP), Y1
	VXORPS       Y2, Y2, Y2
	VSUBPS       Y1, Y2, Y2
	MOVQ         $4, CX

boxes:
	VMOVDQU   Bisection_Own(DI), Y3
	VPSUBD    Bisection_Rivals(DI), Y0, Y4
	VPMAXSD   Y3, Y4, Y5
	VPMINSD   Bisection_Most(DI), Y5, Y5
	VMOVDQU   Y5, Bisection_Most(DI)
	VPCMPGTD  Y4, Y3, Y5
	VBLENDVPS Y5, Y1, Y2, Y5
	VADDPS    Bisection_Levels(DI), Y5, Y5
	VMOVUPS   Y5, Bisection_Levels(DI)
	ADDQ      $32, DI
	DECQ      CX
	JNZ       boxes
	VZEROUPPER
	RET
