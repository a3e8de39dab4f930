/* The default policy's file, as bytes in the program. The Makefile names it. */
    .section .rodata
    .global builtin_policy, builtin_policy_end
builtin_policy:
    .incbin BUILTIN_POLICY
builtin_policy_end:

    .section .note.GNU-stack, "", %progbits
