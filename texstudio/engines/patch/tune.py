from types import SimpleNamespace

T = SimpleNamespace(
    contrast=3,
    leaf=8,
    coarsest=28,
    plan_side=40,
    most=4096,
    passes=3,
    fine_passes=2,
    reach=1,
    potts=0.05,
    usage=0.5,
    probes=12,
    sharp=1.3,
    jitter=1.0,
    search=1,
    gap=1.5,
    K=0.5,
    drift=0.0,
    finalists=4,
)
