# The program, linked so that a chosen allocation fails, for test_out_of_memory.c to run.

ALLOCATORS := calloc reallocarray posix_memalign vasprintf open_memstream
$(BUILD)/test/faults/routeloom: $(BUILD)/obj/test/faults/failing_allocator.o $(CLI_OBJECTS) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $(ALLOCATORS:%=-Wl,--wrap=%) -Wl,--wrap=main $^ $(LDLIBS) -o $@

$(BUILD)/test/faults/test_out_of_memory: | $(BUILD)/test/faults/routeloom
