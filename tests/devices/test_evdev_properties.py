"""Any sequence of the kernel's events."""

from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

from hypothesis import given
from hypothesis import strategies as st

from plumbago.devices.evdev import Tablet
from plumbago.formats import input_codes as linux
from plumbago.formats.axes import Axis

AXES = linux.ABS_X, linux.ABS_Y, linux.ABS_PRESSURE, linux.ABS_TILT_X, linux.ABS_TILT_Y
KEYS = linux.BTN_TOOL_PEN, linux.BTN_TOOL_RUBBER, linux.BTN_TOOL_FINGER, linux.BTN_TOUCH, linux.BTN_STYLUS
REPORT = linux.EV_SYN, linux.SYN_REPORT, 0
values = st.integers(-(2**31), 2**31 - 1)
axes = st.builds(lambda low, span, per: Axis(low, low + span, per), values, st.integers(1, 2**31), values)
events = st.one_of(
    st.tuples(st.just(linux.EV_ABS), st.sampled_from(AXES), values),
    st.tuples(st.just(linux.EV_KEY), st.sampled_from(KEYS), st.integers(0, 2)),
    st.just(REPORT),
    st.tuples(st.integers(0, 5), st.integers(0, 0xFFFF) | st.just(linux.SYN_DROPPED), values),
)


def samples_of(axes, keys, *batches):
    node = SimpleNamespace(path=Path("event0"), name="Slate", axes=axes, keys=set(keys), events=iter(batches).__next__)
    node.state = lambda: (set(), dict.fromkeys(axes, 0))
    tablet = Tablet(node)
    return [sample for _ in batches for sample in tablet.samples() if sample]


@given(st.lists(st.dictionaries(st.sampled_from(AXES[:3]), st.integers(0, 1000)), max_size=20), st.integers(0, 80))
def test_a_sample_holds_each_axis_as_it_last_changed_however_the_reads_fall(changes, cut):
    sent, state, expected = [(0.0, linux.EV_KEY, linux.BTN_TOOL_PEN, 1)], dict.fromkeys(AXES[:3], 0), []
    for change in changes:
        sent += [*((0.0, linux.EV_ABS, *each) for each in change.items()), (0.0, *REPORT)]
        state |= change
        expected.append([reading / 1000 for reading in state.values()])
    samples = samples_of(dict.fromkeys(AXES[:3], Axis(0, 1000)), KEYS, sent[:cut], sent[cut:])
    assert [[*sample.surface, sample.pressure] for sample in samples] == expected


@given(
    st.lists(axes, min_size=2, max_size=5),
    st.sets(st.sampled_from(KEYS)),
    st.lists(st.lists(st.tuples(st.floats(0, 4e9), events), max_size=30), max_size=3),
)
def test_any_events_give_sound_samples_in_order(ranges, keys, batches):
    batches = [[(t_s, *event) for t_s, event in batch] for batch in batches]
    samples = samples_of(dict(zip(AXES, ranges, strict=False)), keys, *batches)
    assert all(each.is_sound and each.in_reach >= each.touching and max(each.surface) <= 1 for each in samples)
    assert all(later.t_s >= each.t_s - 1e-5 for each, later in pairwise(samples))
