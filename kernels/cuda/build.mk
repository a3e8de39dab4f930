# The CUDA back end is built when there is an nvcc of release 11.8 or later, the first to know
# sm_90. CUDA=0 leaves it out, CUDA=1 insists on it, and CUDA_ARCHS=86 builds for one GPU only.

NVCC ?= $(firstword $(shell command -v nvcc) $(wildcard /usr/local/cuda/bin/nvcc))
NVCC_ARCHS := $(patsubst sm_%,%,$(if $(NVCC),$(shell $(NVCC) --list-gpu-code 2>/dev/null)))
CUDA ?= $(if $(filter 90,$(NVCC_ARCHS)),1,0)
CUDA_SOURCES := $(wildcard kernels/cuda/*.cu)
CUDA_BUILD := $(BUILD)/obj/kernels/cuda

# $(call remember,NAME) names a file that is rewritten whenever that variable's value changes.
remember = $(shell mkdir -p $(CUDA_BUILD); file=$(CUDA_BUILD)/$1.setting; \
    echo '$($1)' | cmp -s - $$file || echo '$($1)' >$$file; echo $$file)
CUDA_SWITCH := $(call remember,CUDA)

ifeq ($(CUDA),0)
CUDA_OBJECTS := $(CUDA_BUILD)/absent.o
else
ifeq ($(filter 90,$(NVCC_ARCHS)),)
$(error CUDA=$(CUDA) needs nvcc 11.8 or later: put it on the PATH, or name it with NVCC=)
endif
CUDA_OBJECTS := $(CUDA_BUILD)/table.o $(CUDA_BUILD)/all.o

# Code for one architecture also runs on the later ones of its family: sm_80 covers sm_86 and sm_89.
CUDA_ARCHS ?= $(filter $(NVCC_ARCHS),75 80 90 100 110 120)
CUDA_ROOT := $(abspath $(dir $(realpath $(shell command -v $(NVCC))))..)
CUDA_LIBRARIES := $(patsubst %/libcudart_static.a,%,$(firstword $(wildcard \
    $(foreach lib,lib64 lib lib/*-linux-gnu,$(CUDA_ROOT)/$(lib)/libcudart_static.a))))

# No kernel needs more than the oldest architecture has, so all are assembled from its PTX, which
# also goes into the program for GPUs yet to come. A warning or a spilled register fails the build.
CUDA_PTX := compute_$(firstword $(CUDA_ARCHS))
NVCCFLAGS ?= -O3
ALL_NVCCFLAGS = -std=c++17 -I. -lineinfo -arch=$(CUDA_PTX) \
    -code=$(subst $() ,,$(CUDA_ARCHS:%=sm_%,))$(CUDA_PTX) \
    -Werror all-warnings -Xptxas --warn-on-spills,--warn-on-local-memory-usage,--warning-as-error \
    -Xcompiler -Wall,-Wextra,-Wshadow,-Wno-unused-parameter,-fno-exceptions,-fno-threadsafe-statics \
    -DTOOLKIT_LIBRARIES='"$(CUDA_LIBRARIES)"' $(NVCCFLAGS)

# The runtime is linked statically and finds the driver for itself, so the program needs neither.
LDLIBS += $(CUDA_LIBRARIES:%=-L%) -lcudart_static -ldl -lrt -lpthread

# Nearly all of nvcc's time for a small file goes on starting up, so it gets them all as one.
$(CUDA_BUILD)/all.cu: $(CUDA_SOURCES)
	@mkdir -p $(@D) && printf '#include "%s"\n' $(sort $^) >$@

$(CUDA_BUILD)/all.o: $(CUDA_BUILD)/all.cu $(call remember,CUDA_ARCHS)
	$(NVCC) $(ALL_NVCCFLAGS) -MMD -MP -c $< -o $@
endif

LIBRARY_OBJECTS += $(CUDA_OBJECTS)

$(firstword $(CUDA_OBJECTS)): $(CUDA_SWITCH)

$(CUDA_BUILD)/%.setting:
	@mkdir -p $(@D) && touch $@
