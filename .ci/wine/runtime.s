# What code for the MSVC target expects of Microsoft's C runtime, and MinGW's does not have.

    .text
    .globl __chkstk
__chkstk:
    jmp ___chkstk_ms

# The type of a panic names this table, and nothing calls through it.
    .data
    .globl "??_7type_info@@6B@"
"??_7type_info@@6B@":
    .quad 0

# Code that uses floating point says so by naming this.
    .globl _fltused
_fltused:
    .long 0
