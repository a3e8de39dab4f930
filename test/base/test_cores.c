#include <limits.h>
#include <sched.h>
#include <stdlib.h>

#include "base/cores.h"
#include "test/support/program.h"

static void the_strictest_group_above_sets_the_quota(void **state) {
    scratch_file("v2/proc/self/mountinfo",
                 "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                 "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
    scratch_file("v2/proc/self/cgroup", "0::/pods/job\n");
    assert_int_equal(quota_cores(scratch_path("v2")), INT_MAX);
    scratch_file("v2/sys/fs/cgroup/pods/job/cpu.max", "max 100000\n");
    assert_int_equal(quota_cores(scratch_path("v2")), INT_MAX);
    scratch_file("v2/sys/fs/cgroup/pods/cpu.max", "250000 100000\n");
    assert_int_equal(quota_cores(scratch_path("v2")), 3);
    scratch_file("v2/sys/fs/cgroup/pods/job/cpu.max", "800000 100000\n");
    assert_int_equal(quota_cores(scratch_path("v2")), 3);
    scratch_file("v2/sys/fs/cgroup/cpu.max", "5000 100000\n");
    assert_int_equal(quota_cores(scratch_path("v2")), 1);
}

static void a_container_of_version_1_sees_only_its_own_group(void **state) {
    scratch_file("v1/proc/self/mountinfo",
                 "35 30 0:30 /docker/a /cg/cpuset ro - cgroup cgroup rw,cpuset\n"
                 "36 30 0:31 /docker/a /cg/cpu ro - cgroup cgroup rw,cpu,cpuacct\n"
                 "cut short - cgroup2 \n");
    scratch_file("v1/proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/a/step\n");
    scratch_file("v1/cg/cpu/step/cpu.cfs_period_us", "50000\n");
    scratch_file("v1/cg/cpu/step/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(quota_cores(scratch_path("v1")), INT_MAX);
    scratch_file("v1/cg/cpu/step/cpu.cfs_quota_us", "200000\n");
    assert_int_equal(quota_cores(scratch_path("v1")), 4);
    assert_int_equal(quota_cores(scratch_path("nothing")), INT_MAX);
}

static void a_command_keeps_within_its_affinity_mask(void **state) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    unsetenv("OMP_NUM_THREADS");
#define PLAN                                                                                       \
    "plan", "test/compat/0.1.0/stored/grid", "--iterations", "1", "--device", "cpu", "--method",   \
        "anneal"
    assert_contains(RUN(PLAN).err, " 1 thread)");
    assert_contains(RUN(PLAN, "--threads", "3").err, " 3 threads)");
    setenv("OMP_NUM_THREADS", "2", 1);
    assert_contains(RUN(PLAN).err, " 2 threads)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_strictest_group_above_sets_the_quota),
        cmocka_unit_test(a_container_of_version_1_sees_only_its_own_group),
        cmocka_unit_test(a_command_keeps_within_its_affinity_mask),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
