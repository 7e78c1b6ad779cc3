import pytest

from csd_games.support import threads

V1 = {"cpu/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu.max": "50000 100000\n"}, 1),
        ({"jobs/cpu.max": "350000 100000\n", "jobs/ours/cpu.max": "800000 100000\n"}, 3),
        ({"jobs/theirs/cpu.max": "100000 100000\n"}, 64),
        (V1 | {"cpu/cpu.cfs_quota_us": "200000\n"}, 2),
        (V1 | {"cpu/cpu.cfs_quota_us": "-1\n"}, 64),
    ],
)
def test_the_cores_stay_within_each_quota_above(files, expected, tmp_path, monkeypatch):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": "0::/jobs/ours\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    quotas = threads._quotas(tmp_path)
    monkeypatch.setattr(threads, "_quotas", lambda _: quotas)
    monkeypatch.setattr(threads.os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert threads.cores() == expected
