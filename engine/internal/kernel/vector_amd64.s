//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// Every loop takes four rows at a time; n is a positive multiple of four.
// SI walks the row numbers, DX is the matrix, R13 its stride in bytes, and AX
// the offset of the four columns at hand.

#define ROW(offset, reg) \
	MOVLQSX offset(SI), reg; \
	IMULQ   R13, reg; \
	ADDQ    DX, reg

#define ROWS ROW(0, R8); ROW(4, R9); ROW(8, R10); ROW(12, R11)

// PREFETCH asks for the four rows that come 48 later, if the list is long: its rows
// then lie scattered beyond the caches.
#define FETCH(offset) ROW(offset, R8); PREFETCHT0 (R8)
#define PREFETCH \
	CMPQ CX, $512; \
	JB   fetched; \
	FETCH(192); FETCH(196); FETCH(200); FETCH(204); \
fetched:

#define ZERO(a, b, c, d) VXORPD a, a, a; VXORPD b, b, b; VXORPD c, c, c; VXORPD d, d, d

// SUMS leaves in the four lanes of a the sums across a, b, c and d.
#define SUMS(a, b, c, d) \
	VHADDPD    b, a, a; \
	VHADDPD    d, c, c; \
	VPERM2F128 $0x21, c, a, b; \
	VBLENDPD   $12, c, a, a; \
	VADDPD     b, a, a

// Y14 masks the sign bit off.
#define ABSMASK VPCMPEQQ Y14, Y14, Y14; VPSRLQ $1, Y14, Y14

#define BOUND(row, centre, radius) \
	VSUBPD       (row)(AX*1), Y8, Y11; \
	VFNMADD231PD Y9, Y11, centre; \
	VANDPD       Y14, Y11, Y11; \
	VFMADD231PD  Y10, Y11, radius

#define DISTANCE(row, out) VSUBPD (row)(AX*1), Y8, out; VANDPD Y14, out, out

TEXT ·scoresAVX(SB), NOSPLIT, $0-48
	MOVQ out+0(FP), DI
	MOVQ data+8(FP), DX
	MOVQ stride+16(FP), R13
	MOVQ rows+24(FP), SI
	MOVQ n+32(FP), CX
	MOVQ w+40(FP), R12

rows:
	PREFETCH
	ROWS
	ZERO(Y0, Y1, Y2, Y3)
	XORQ AX, AX

columns:
	VMOVUPD     (R12)(AX*1), Y8
	VFMADD231PD (R8)(AX*1), Y8, Y0
	VFMADD231PD (R9)(AX*1), Y8, Y1
	VFMADD231PD (R10)(AX*1), Y8, Y2
	VFMADD231PD (R11)(AX*1), Y8, Y3
	ADDQ        $32, AX
	CMPQ        AX, R13
	JB          columns
	SUMS(Y0, Y1, Y2, Y3)
	VMOVUPD     Y0, (DI)
	ADDQ        $32, DI
	ADDQ        $16, SI
	SUBQ        $4, CX
	JNZ         rows
	VZEROUPPER
	RET

TEXT ·boundsAVX(SB), NOSPLIT, $0-56
	MOVQ lo+0(FP), DI
	MOVQ hi+8(FP), BX
	MOVQ data+16(FP), DX
	MOVQ stride+24(FP), R13
	MOVQ rows+32(FP), SI
	MOVQ n+40(FP), CX
	MOVQ f+48(FP), R12
	ABSMASK

rows:
	PREFETCH
	ROWS
	ZERO(Y0, Y1, Y2, Y3)
	ZERO(Y4, Y5, Y6, Y7)
	XORQ AX, AX

columns:
	VMOVUPD Frame_Ref(R12)(AX*1), Y8
	VMOVUPD Frame_Mid(R12)(AX*1), Y9
	VMOVUPD Frame_Half(R12)(AX*1), Y10
	BOUND(R8, Y0, Y4)
	BOUND(R9, Y1, Y5)
	BOUND(R10, Y2, Y6)
	BOUND(R11, Y3, Y7)
	ADDQ    $32, AX
	CMPQ    AX, R13
	JB      columns
	SUMS(Y0, Y1, Y2, Y3)
	SUMS(Y4, Y5, Y6, Y7)
	VSUBPD  Y4, Y0, Y1
	VADDPD  Y4, Y0, Y2
	VMOVUPD Y1, (DI)
	VMOVUPD Y2, (BX)
	ADDQ    $32, DI
	ADDQ    $32, BX
	ADDQ    $16, SI
	SUBQ    $4, CX
	JNZ     rows
	VZEROUPPER
	RET

TEXT ·spreadAVX(SB), NOSPLIT, $0-48
	MOVQ sum+0(FP), DI
	MOVQ data+8(FP), DX
	MOVQ stride+16(FP), R13
	MOVQ rows+24(FP), SI
	MOVQ n+32(FP), CX
	MOVQ ref+40(FP), R12
	ABSMASK

rows:
	PREFETCH
	ROWS
	XORQ AX, AX

columns:
	VMOVUPD (R12)(AX*1), Y8
	DISTANCE(R8, Y0)
	DISTANCE(R9, Y1)
	DISTANCE(R10, Y2)
	DISTANCE(R11, Y3)
	VADDPD  Y1, Y0, Y0
	VADDPD  Y3, Y2, Y2
	VADDPD  Y2, Y0, Y0
	VADDPD  (DI)(AX*1), Y0, Y0
	VMOVUPD Y0, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, R13
	JB      columns
	ADDQ    $16, SI
	SUBQ    $4, CX
	JNZ     rows
	VZEROUPPER
	RET

TEXT ·quantizeAVX(SB), NOSPLIT, $0-48
	MOVQ         out+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD base+24(FP), Y1
	VBROADCASTSD scale+32(FP), Y2
	VBROADCASTSD top+40(FP), Y3
	VXORPD       Y4, Y4, Y4

values:
	VMOVUPD     (SI), Y0
	VSUBPD      Y1, Y0, Y0
	VMULPD      Y2, Y0, Y0
	VMAXPD      Y4, Y0, Y0
	VMINPD      Y3, Y0, Y0
	VCVTTPD2DQY Y0, X0
	VMOVDQU     X0, (DI)
	ADDQ        $32, SI
	ADDQ        $16, DI
	SUBQ        $4, CX
	JNZ         values
	VZEROUPPER
	RET

TEXT ·extentAVX(SB), NOSPLIT, $0-32
	MOVQ    values+0(FP), SI
	MOVQ    n+8(FP), CX
	VMOVUPD (SI), Y0
	VMOVUPD Y0, Y1

values:
	VMINPD       (SI), Y0, Y0
	VMAXPD       (SI), Y1, Y1
	ADDQ         $32, SI
	SUBQ         $4, CX
	JNZ          values
	VEXTRACTF128 $1, Y0, X2
	VEXTRACTF128 $1, Y1, X3
	VMINPD       X2, X0, X0
	VMAXPD       X3, X1, X1
	VPERMILPD    $1, X0, X2
	VPERMILPD    $1, X1, X3
	VMINSD       X2, X0, X0
	VMAXSD       X3, X1, X1
	VZEROUPPER
	MOVSD        X0, least+16(FP)
	MOVSD        X1, greatest+24(FP)
	RET

TEXT ·widenAVX(SB), NOSPLIT, $0-40
	MOVQ         lo+0(FP), DI
	MOVQ         hi+8(FP), BX
	MOVQ         values+16(FP), SI
	MOVQ         n+24(FP), CX
	VBROADCASTSD offset+32(FP), Y3
	XORQ         AX, AX

values:
	VMOVUPD (SI)(AX*8), Y0
	VSUBPD  Y3, Y0, Y0
	VMINPD  (DI)(AX*8), Y0, Y1
	VMAXPD  (BX)(AX*8), Y0, Y2
	VMOVUPD Y1, (DI)(AX*8)
	VMOVUPD Y2, (BX)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JB      values
	VZEROUPPER
	RET
