from dataclasses import replace

from socialseed.seeding.instance import Instance


def test_a_result_is_kept_for_one_instance_and_one_function():
    calls = []

    def budget(instance):
        calls.append(instance.budget)
        return instance.budget

    instance = Instance(problem=None, oracle=None, budget=3, key=0)
    assert [instance.once(budget), instance.once(budget)] == [3, 3]
    assert instance.once(lambda _: None) is None
    assert replace(instance, budget=5).once(budget) == 5
    assert calls == [3, 5]
