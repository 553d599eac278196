# Start-up, output and errors, which every compiled program has.
#
# rbx  points just past the top of the stack, which grows upward
# r12  points at the bottom of the running function's own stack
# r13  counts the bytes that wait in the output buffer
# r14  holds a function's result
# r15  is the descriptor that output goes to

    .intel_syntax noprefix
    .equ SYS_WRITE, 1
    .equ SYS_MMAP, 9
    .equ SYS_IOCTL, 16
    .equ SYS_EXIT, 60
    .equ EINTR, 4
    .equ TCGETS, 0x5401
    .equ BUFFER_SIZE, 65536

    .section .note.GNU-stack, "", @progbits

    .bss
    .balign 16
returns:            .skip RETURNS_SIZE
returns_end:
memory:             .skip MEMORY_SIZE
registers:          .skip 32
buffer:             .skip BUFFER_SIZE
digits:             .skip 32
digits_end:         .skip 8                 # stays 0, to end the text
terminal_settings:  .skip 128
is_terminal:        .skip 8

    .text
    .globl _start
_start:
    lea rsp, [rip + returns_end]
    xor r13d, r13d
    mov r15d, 1
    mov eax, SYS_IOCTL
    mov edi, 1
    mov esi, TCGETS
    lea rdx, [rip + terminal_settings]
    syscall
    test rax, rax
    sete byte ptr [rip + is_terminal]
    mov eax, SYS_MMAP
    xor edi, edi
    movabs rsi, offset STACKS_SIZE
    mov edx, 3                              # PROT_READ | PROT_WRITE
    mov r10d, 0x4022                        # MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE
    mov r8, -1
    xor r9d, r9d
    syscall
    test rax, rax
    js out_of_memory
    mov rbx, rax
    mov r12, rax
    call body0
    call flush
    xor edi, edi
    jmp leave_program

# Prints rax on a line of its own.
print:
    call put_number
    lea rsi, [rip + text_newline]
    call put_text
    cmp byte ptr [rip + is_terminal], 0
    jne flush
    ret

# Adds rax, in decimal, to the output.
put_number:
    lea rsi, [rip + digits_end]
    mov ecx, 10
    mov r8, rax
    test rax, rax
    jns 1f
    neg rax                                 # read as unsigned, this is right for the smallest number too
1:  xor edx, edx
    div rcx
    add dl, '0'
    dec rsi
    mov [rsi], dl
    test rax, rax
    jnz 1b
    test r8, r8
    jns put_text
    dec rsi
    mov byte ptr [rsi], '-'

# Adds the text at rsi, which ends in a zero byte, to the output.
put_text:
    cmp r13, BUFFER_SIZE
    jb 1f
    push rsi
    call flush
    pop rsi
1:  lodsb
    test al, al
    jz 2f
    lea rdi, [rip + buffer]
    mov [rdi + r13], al
    inc r13
    jmp put_text
2:  ret

flush:
    lea rsi, [rip + buffer]
1:  test r13, r13
    jz 2f
    mov eax, SYS_WRITE
    mov edi, r15d
    mov rdx, r13
    syscall
    cmp rax, -EINTR
    je 1b
    test rax, rax
    jle cannot_write
    add rsi, rax
    sub r13, rax
    jmp 1b
2:  ret

# Flushes the output, turns to standard error, and writes the file's name and the text at rsi.
begin_error:
    push rsi
    call flush
    mov r15d, 2
    lea rsi, [rip + text_file]
    call put_text
    pop rsi
    jmp put_text

# The errors take the start of their message in rsi.
underflow:
    call begin_error
    lea rsi, [rip + text_empty]
    sub rbx, r12
    jz finish_error
    lea rsi, [rip + text_holds_only]
    call put_text
    mov rax, rbx
    shr rax, 3
    call put_number
    jmp end_error

overflow:
    call begin_error
    lea rsi, [rip + text_overflow]
    jmp finish_error

# rax is the offset from the start of memory.
bad_address:
    lea rbx, [rax + MEMORY_START]
    call begin_error
    mov rax, rbx
    call put_number
    lea rsi, [rip + text_outside_memory]
    jmp finish_error

cannot_write:
    cmp r15d, 2
    je fail
    xor r13d, r13d
    lea rsi, [rip + text_cannot_write]
    call begin_error
    jmp end_error

out_of_memory:
    lea rsi, [rip + text_out_of_memory]
    call begin_error
    jmp end_error

finish_error:
    call put_text
end_error:
    lea rsi, [rip + text_newline]
    call put_text
    call flush
fail:
    mov edi, 1
leave_program:
    mov eax, SYS_EXIT
    syscall
