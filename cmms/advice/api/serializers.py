"""The shapes of the answers. The advice itself is written by `advice_json`, as in every report."""

from typing import Any

from rest_framework import serializers

from cmms.accounts.rest.serializers import ModelSerializer, Serializer
from cmms.advice.models import AdviceAction, AdviceFinding, RankedAdvice, SubjectKind


def _number() -> Any:
    return serializers.FloatField(allow_null=True)


def _count() -> Any:
    return serializers.IntegerField(allow_null=True)


def _sentences() -> Any:
    return serializers.ListField(child=serializers.CharField())


class SubjectQuerySerializer(Serializer):
    component = serializers.CharField(required=False, max_length=200, help_text="A component's name.")
    reason = serializers.CharField(required=False, max_length=200, help_text="A failure reason's name.")
    tool = serializers.CharField(required=False, max_length=200, help_text="A tool's name.")


class EvidenceQuerySerializer(SubjectQuerySerializer):
    changed_on = serializers.DateField(required=False, help_text="By default, the day on which advice was adopted.")


class RankedAdviceSerializer(ModelSerializer):
    machine_code = serializers.CharField(source="machine.code")
    applies_to = serializers.ChoiceField(SubjectKind.values, source="kind")
    borrowed_from = serializers.ListField(child=serializers.CharField())
    as_of = serializers.DateTimeField(
        allow_null=True, help_text="Null while it is current. Otherwise its type has newer entries than this moment."
    )

    class Meta:
        model = RankedAdvice
        fields = [
            "machine",
            "machine_code",
            "applies_to",
            "name",
            "action",
            "finding",
            "completed_lives",
            "interval_hours",
            "due",
            "overdue",
            "saving_per_year",
            "saving_lower",
            "saving_upper",
            "saving_unit",
            "saving_share",
            "change",
            "counting",
            "present_hours",
            "borrowed_from",
            "repeats_a_task",
            "as_of",
        ]


class AdviceLimitsSerializer(Serializer):
    estimate = _number()
    lower = _number()
    upper = _number()
    confidence = serializers.FloatField()
    method = serializers.CharField()


class AdviceCostsSerializer(Serializer):
    basis = serializers.CharField(help_text="given, measured, downtime or assumed")
    failure = serializers.FloatField()
    maintenance = serializers.FloatField()
    currency = serializers.CharField(allow_null=True)
    overhaul = _number()


class AdviceWeibullSerializer(Serializer):
    shape = serializers.FloatField()
    scale = serializers.FloatField()
    fit_p_value = _number()


class AdviceAtRatioSerializer(Serializer):
    ratio = serializers.FloatField()
    action = serializers.ChoiceField(AdviceAction.choices)
    interval_hours = _number()
    saving_share = _number()


class AdviceTrendSerializer(Serializer):
    direction = serializers.CharField(allow_null=True, help_text="worsening or improving")
    p_value = _number()


class AdviceForecastSerializer(Serializer):
    month = serializers.CharField()
    operating_hours = serializers.FloatField()
    failures = AdviceLimitsSerializer()


class AdviceTrialSerializer(Serializer):
    hours = serializers.FloatField()
    expected_failures = serializers.FloatField()
    most_failures = serializers.IntegerField(help_text="Go back to the present interval after more than this.")


class AdviceTaskSerializer(Serializer):
    component = serializers.CharField(allow_null=True, help_text="Null for the whole machine.")
    every_hours = serializers.FloatField()
    counting = serializers.CharField(help_text="renewal or fixed, as in a plan")
    due = serializers.DateField(allow_null=True)
    applies_to = serializers.ChoiceField(SubjectKind.values)
    headline = serializers.CharField()
    reason = serializers.CharField()
    finding = serializers.ChoiceField(AdviceFinding.choices)
    change = serializers.CharField(help_text="first_plan, overhaul, keep, shorten or lengthen")
    present_hours = _number()
    plan = serializers.CharField(allow_null=True, help_text="The name of the plan that it keeps or changes.")
    overdue = serializers.BooleanField()
    costs = AdviceCostsSerializer()
    saving_share = AdviceLimitsSerializer(allow_null=True)
    saving_per_year = AdviceLimitsSerializer(allow_null=True)
    trial = AdviceTrialSerializer(allow_null=True)
    borrowed_from = _sentences()


class FailedAgainSerializer(Serializer):
    start = serializers.CharField()
    held_hours = serializers.FloatField()


class EarlyRepeatsSerializer(Serializer):
    count = serializers.IntegerField()
    repairs = serializers.IntegerField()
    expected = serializers.FloatField()
    within_hours = serializers.FloatField()
    latest = FailedAgainSerializer(many=True)


class AdviceSerializer(Serializer):
    action = serializers.ChoiceField(AdviceAction.choices)
    interval_hours = _number()
    due = serializers.DateField(allow_null=True)
    reason = serializers.CharField()
    headline = serializers.CharField()
    finding = serializers.ChoiceField(AdviceFinding.choices)
    overdue = serializers.BooleanField()
    age_hours = _number()
    completed_lives = _count()
    censored_lives = _count()
    missing_lives = _count()
    pooled_machines = serializers.IntegerField()
    costs = AdviceCostsSerializer()
    saving_share = AdviceLimitsSerializer(allow_null=True)
    saving_per_year = AdviceLimitsSerializer(allow_null=True)
    wear_out_probability = _number()
    shape = AdviceLimitsSerializer(allow_null=True)
    weibull = AdviceWeibullSerializer(allow_null=True)
    by_cost_ratio = AdviceAtRatioSerializer(many=True)
    trend = AdviceTrendSerializer(allow_null=True)
    next_month = AdviceForecastSerializer(allow_null=True)
    tasks = AdviceTaskSerializer(many=True)
    change = serializers.CharField(allow_null=True, help_text="That of the first task, or drop.")
    borrowed_from = _sentences()
    dropped = _sentences()
    borrowed_lives = _count()
    ageing_probability = _number()
    early_repeats = EarlyRepeatsSerializer(allow_null=True)
    cautions = _sentences()
    assumptions = _sentences()


class AdviceSafeIntervalSerializer(Serializer):
    hours = serializers.FloatField()
    method = serializers.CharField()
    coverage = serializers.FloatField()


class MachineAdviceSerializer(Serializer):
    advice = AdviceSerializer()
    safe_interval = AdviceSafeIntervalSerializer(allow_null=True)


class PoolMemberSerializer(Serializer):
    machine = serializers.IntegerField(source="machine.pk")
    machine_code = serializers.CharField(source="machine.code")
    completed_lives = serializers.IntegerField()
    censored_lives = serializers.IntegerField()
    hours = serializers.FloatField()
    left_out = serializers.BooleanField()


class PoolTestSerializer(Serializer):
    statistic = serializers.FloatField()
    p_value = serializers.FloatField()
    method = serializers.CharField()


class PoolSerializer(Serializer):
    outcome = serializers.CharField(help_text="pooled, different, untestable, self_sufficient or alone")
    machines_of_type = serializers.IntegerField()
    members = PoolMemberSerializer(many=True)
    test = PoolTestSerializer(allow_null=True)
    advice = AdviceSerializer(allow_null=True)


class EvidenceTallySerializer(Serializer):
    hours = serializers.FloatField()
    failures = serializers.IntegerField()
    maintenances = serializers.IntegerField()


class SafeIntervalReplaySerializer(Serializer):
    runs = serializers.IntegerField()
    held = serializers.IntegerField()
    share = AdviceLimitsSerializer()
    promised = serializers.FloatField()


class PolicyReplaySerializer(Serializer):
    actual = EvidenceTallySerializer()
    advised = EvidenceTallySerializer()
    saving_share = AdviceLimitsSerializer(source="saving")


class DatedAdviceSerializer(Serializer):
    day = serializers.DateField()
    action = serializers.ChoiceField(AdviceAction.choices)
    interval_hours = _number()


class CostChangeSerializer(Serializer):
    before = EvidenceTallySerializer()
    after = EvidenceTallySerializer()
    failure_rate_ratio = AdviceLimitsSerializer(source="failure_rate.ratio")
    saving_per_hour = AdviceLimitsSerializer(source="saving_rate")


class BeforeAfterSerializer(Serializer):
    day = serializers.DateField()
    plan = serializers.IntegerField(source="plan.pk", allow_null=True)
    change = CostChangeSerializer(allow_null=True)


class EvidenceSerializer(Serializer):
    applies_to = serializers.ChoiceField(SubjectKind.values, source="subject.kind")
    name = serializers.CharField(source="subject.name")
    safe_interval = SafeIntervalReplaySerializer(allow_null=True)
    replay = PolicyReplaySerializer(allow_null=True)
    revisions = DatedAdviceSerializer(many=True)
    comparison = BeforeAfterSerializer(allow_null=True)
