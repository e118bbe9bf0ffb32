; Says hello, and exits once R8 holds a code.
        .global main
main:   ldi:8   #1, r4
        ldi:32  #greeting, r5
        ldi:8   #5, r6
        ldi:8   #5, r0
        int     #10
1:      cmp     #0, r8
        beq     1b
        mov     r8, r4
        ldi:8   #1, r0
        int     #10
