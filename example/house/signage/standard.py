from pytest_display import Claim, Standard


class SignageClaim(Claim):
    outdoor: bool = False


STANDARD = Standard(
    id="signage",
    title="House standard for signage",
    claim=SignageClaim,
    presets={"signage-bright": {"luminance": 700}},
)
