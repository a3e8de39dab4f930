# Programs named test_harness* link the harness ahead of the library, so that their cuda_backend()
# is the .cu files compiled for the CPU. That needs g++, and no CUDA toolkit.

HARNESS_CXX ?= g++
HARNESS_BUILD := $(BUILD)/harness
HARNESS_OBJECTS := $(BUILD)/obj/kernels/cuda/table.o $(patsubst %,$(HARNESS_BUILD)/%.o, \
    $(CUDA_SOURCES) $(wildcard test/harness/*.cpp test/harness/*.cu))
HARNESS_TESTS := $(patsubst test/%.c,$(BUILD)/test/%,$(wildcard test/kernels/test_harness*.c))

# Not CFLAGS: the harness brings its own instrumentation, which no other sanitizer can join.
HARNESS_FLAGS = -std=c++17 -O2 -g1 -I. -Itest/harness/include -Wall -Wextra -Wshadow \
    -Wno-unused-parameter -fno-exceptions -ffp-contract=off -fno-math-errno -fno-strict-aliasing -MMD -MP $(CPPFLAGS)
HARNESS_KERNEL_FLAGS := -x c++ -include cuda_language.h -DTOOLKIT_LIBRARIES='""' \
    -fsanitize=thread,bounds,alignment -fsanitize-undefined-trap-on-error \
    --param=tsan-instrument-func-entry-exit=0 -Wno-unknown-pragmas

$(HARNESS_BUILD)/%.cpp.o: %.cpp
	@mkdir -p $(@D)
	$(HARNESS_CXX) $(HARNESS_FLAGS) -ftree-vectorize -fvect-cost-model=dynamic -c $< -o $@

$(HARNESS_BUILD)/%.cu.o: %.cu
	@mkdir -p $(@D)
	$(HARNESS_CXX) $(HARNESS_FLAGS) $(HARNESS_KERNEL_FLAGS) -c $< -o $@

$(HARNESS_TESTS): $(HARNESS_OBJECTS)
$(HARNESS_TESTS): private LDLIBS += -lstdc++ -ldl

# HARNESS=0 leaves them out. The real ThreadSanitizer would want the harness's hooks for itself.
HARNESS ?= $(if $(findstring thread,$(filter -fsanitize=%,$(CFLAGS))),0,1)
ifeq ($(HARNESS),0)
TESTS := $(filter-out $(HARNESS_TESTS),$(TESTS))
endif

# The tests of the real back end, which reach into the toolkit when there is one.
CUDA_TEST_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard test/kernels/test_cuda*.c))
$(CUDA_TEST_OBJECTS): $(CUDA_SWITCH)
ifneq ($(CUDA),0)
$(CUDA_TEST_OBJECTS): ALL_CFLAGS += -DHAVE_CUDA
$(BUILD)/test/kernels/test_cuda_rng: $(HARNESS_BUILD)/philox.o
$(BUILD)/test/kernels/test_cuda_rng: private LDLIBS += -lcurand $(CUDA_LIBRARIES:%=-Wl,-rpath,%)

$(HARNESS_BUILD)/philox.o: test/harness/toolkit/philox.cu test/harness/toolkit/philox.h
	@mkdir -p $(@D)
	$(NVCC) -I. -Xcompiler -fno-exceptions,-fno-threadsafe-statics -c $< -o $@
endif

$(BUILD)/test/kernels/test_cuda_gpu $(BUILD)/test/kernels/test_harness_kernels: $(BUILD)/obj/test/harness/large.o

$(patsubst %,$(BUILD)/test/kernels/test_harness_%,policy traffic episodes links): $(BUILD)/obj/test/harness/work.o

.PHONY: test-gpu
test-gpu: $(BUILD)/test/kernels/test_cuda_gpu
	@REQUIRE_GPU=1 test/run $^

include test/ptx/build.mk
