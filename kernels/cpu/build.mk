# Every kernel here is compiled once for each path, and detect.c chooses among them at run time.

CPU_PATHS := portable $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),avx2 avx512)
CPU_FLAGS := -ffp-contract=fast $(if $(findstring -fsanitize,$(CFLAGS)),-DSANITIZED,-O3)
CPU_FLAGS_avx2 := -DPATH_AVX2 -mavx2 -mfma
CPU_FLAGS_avx512 := -DPATH_AVX512 -mavx512f -mavx512bw -mavx512dq -mavx512vl -mfma \
                    -mprefer-vector-width=512
CPU_SOURCES := $(filter-out kernels/cpu/detect.c,$(wildcard kernels/cpu/*.c))

define cpu_path
LIBRARY_OBJECTS += $(CPU_SOURCES:%.c=$(BUILD)/obj/%.$1.o)
$(BUILD)/obj/%.$1.o: %.c
	@mkdir -p $$(@D)
	$$(CC) $$(ALL_CFLAGS) $$(CPU_FLAGS) $$(CPU_FLAGS_$1) -c $$< -o $$@
endef
$(foreach path,$(CPU_PATHS),$(eval $(call cpu_path,$(path))))
LIBRARY_OBJECTS += $(BUILD)/obj/kernels/cpu/detect.o
