# MPI=1 lets ranks work together, through whichever MPI the wrapper MPICC belongs to.

MPI ?= 0
MPICC ?= mpicc
MPIRUN ?= mpirun
MPI_SHOWN := $(shell $(MPICC) -show 2>/dev/null)
MPI_OBJECT := $(BUILD)/obj/base/mpi/$(if $(filter 0,$(MPI)),absent,mpi_wire).o

ifneq ($(MPI),0)
ifeq ($(MPI_SHOWN),)
$(error MPI=$(MPI) needs mpicc: run `make deps MPI=1`, or name it with MPICC=)
endif
LDLIBS += $(filter -L% -l% -Wl% -pthread,$(MPI_SHOWN))
endif

$(BUILD)/obj/base/mpi/mpi_wire.o $(BUILD)/tidy/base/mpi/mpi_wire.c: LANGUAGE += \
    $(patsubst -I%,-isystem %,$(filter -I%,$(MPI_SHOWN)))

# So that the library is made again when the choice changes.
$(MPI_OBJECT): $(call remember,MPI)
LIBRARY_OBJECTS += $(MPI_OBJECT)
