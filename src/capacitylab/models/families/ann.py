"""Feed-forward neural networks, averaged over seeds."""

from capacitylab.models.family import Family, Fitted, Parameters, Training
from capacitylab.models.predictors import Network


def fit(training: Training, parameters: Parameters) -> Fitted:
    from capacitylab.models.ann import ANNRegressor

    layers = [int(units) for units in str(parameters.pop("hidden_layers")).split("-")]
    model = ANNRegressor(tuple(layers), random_state=training.seed, **parameters)
    model.fit(training.X, training.y, groups=training.studies)
    return Fitted.of(Network(model.networks_, model.activation))


FAMILY = Family(
    "ann",
    "Neural network",
    fit,
    # Layers are text, such as "35-30-15", so that they read well in YAML and in MLflow.
    defaults={
        "hidden_layers": "6",
        "activation": "tanh",
        "solver": "auto",
        "alpha": "auto",
        "max_iter": 40,
        "early_stopping": True,
        "patience": 6,
        "n_networks": 3,
    },
    alternatives=[{"trend": False, "hidden_layers": "12"}],
    space={
        "hidden_layers": ["2", "4", "6", "12", "8-4"],
        "activation": ["tanh", "sigmoid"],
        "alpha": ["auto", 0.1, 1.0, 10.0],
    },
    grid={"hidden_layers": ["1", "2", "4", "8", "12", "16", "20"], "trend": [True, False]},
    effort=0.4,
    max_rows=5_000,
    startup_seconds=2.5,
)
