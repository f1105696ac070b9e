CFLAGS = -O2 -Wall -Werror

check: check.o libledger.a

libledger.a: balance.o interest.o
	$(AR) rcs $@ $^
