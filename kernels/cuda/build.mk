LIBRARY_OBJECTS += $(BUILD)/obj/kernels/cuda/absent.o
