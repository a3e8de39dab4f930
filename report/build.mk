# The report's HTML, CSS and JavaScript are built into the program.

LIBRARY_OBJECTS += $(BUILD)/obj/report/page/embed.o
$(BUILD)/obj/report/page/embed.o: report/page/embed.S $(wildcard report/page/*.* report/page/worker/*)
	@mkdir -p $(@D)
	$(CC) -c $< -o $@
