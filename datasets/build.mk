# The importers. GDAL is used if gdal-config is there: GDAL=0 leaves it out, GDAL=1 insists on it.
# Only its headers are needed here, as the program loads the library when it reads zones or roads.

GDAL_CONFIG ?= $(shell command -v gdal-config)
GDAL ?= $(if $(GDAL_CONFIG),1,0)
GDAL_SOURCES := $(wildcard datasets/import/gis/gdal_*.c)
IMPORT_SOURCES := $(filter-out $(GDAL_SOURCES) datasets/import/gis/absent.c,$(wildcard datasets/import/*/*.c))

ifeq ($(GDAL),0)
IMPORT_SOURCES += datasets/import/gis/absent.c
else
ifeq ($(GDAL_CONFIG),)
$(error GDAL=$(GDAL) needs gdal-config: run `make deps`, or name it with GDAL_CONFIG=)
endif
IMPORT_SOURCES += $(GDAL_SOURCES)

# The library's versioned name, which is there on machines without the headers too.
GDAL_FILE := $(firstword $(wildcard $(patsubst -L%,%/libgdal.so,$(filter -L%,$(shell \
    $(GDAL_CONFIG) --libs)))) $(shell $(CC) -print-file-name=libgdal.so))
GDAL_LIBRARY := $(or $(shell objdump -p $(GDAL_FILE) | sed -n 's/^ *SONAME *//p'),libgdal.so)
GDAL_OBJECTS := $(GDAL_SOURCES:%.c=$(BUILD)/obj/%.o)
$(GDAL_OBJECTS) $(GDAL_SOURCES:%=$(BUILD)/tidy/%): LANGUAGE += -DGDAL_LIBRARY='"$(GDAL_LIBRARY)"' \
    $(patsubst -I%,-isystem %,$(shell $(GDAL_CONFIG) --cflags))
$(GDAL_OBJECTS): $(call remember,GDAL_LIBRARY)
endif

# So that the library is made again when the choice changes.
$(BUILD)/obj/datasets/import/gis/feature.o: $(call remember,GDAL)

LIBRARY_OBJECTS += $(IMPORT_SOURCES:%.c=$(BUILD)/obj/%.o)
LDLIBS += -lzip -ldl
