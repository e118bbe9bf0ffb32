        .global greeting
        .section .rodata
greeting: .ascii "hello"
