"""The mobile-app-usage recipe as someone who cares about speed would write it: Polars, LightGBM and scikit-learn.

Usage: with_polars.py SESSIONS.csv OUT_DIR
"""

import datetime as dt
import io
import json
import sys
from pathlib import Path

import lightgbm as lgb
import numpy as np
import polars as pl
from matplotlib.figure import Figure
from sklearn.cluster import KMeans
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score, silhouette_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

# The other peers' shared module would load pandas, which this one has no need to pay for.
SETTINGS = json.loads((Path(__file__).parent / "settings.json").read_text())
WORDS = ["country", "device_os", "app_name", "features_used", "payment_type", "network_type"]
NUMBERS = ["age", "usage_minute", "user_rating"]
SEGMENT_FEATURES = ["avg_minute", "avg_rating", "n_premium", "num_app_used"]
FEATURES = [*SEGMENT_FEATURES, "sessions", "total_minutes", "age", "recency", "tenure"]
CHURN_DAYS = 30

col = pl.col
random = np.random.default_rng(SETTINGS["seed"])
RATING = col.user_rating.mean().alias("avg_rating")
SESSIONS = pl.len().alias("sessions")


def read(path: str) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The kept rows, and the profile of all."""
    types = {**dict.fromkeys(WORDS, pl.Categorical), "usage_time": pl.Datetime, "user_id": pl.String}
    rows = pl.read_csv(path, schema_overrides=types)
    profile = [
        rows.sample(min(len(rows), 200_000), seed=1).describe(),
        rows.null_count(),
        rows.select(NUMBERS).describe(),
        rows.select(NUMBERS).drop_nulls().corr(),
        rows.select(duplicates=pl.len() - rows.hash_rows().n_unique()),
    ]
    kept = rows.lazy().drop_nulls().filter(col.age.is_between(13, 60), col.usage_minute.is_between(1, 120))
    return kept.drop("session_id").with_columns(premium=col.payment_type == "Premium").collect(), profile


def share_of_users(per_user: pl.LazyFrame, key: str, name: str, flag: pl.Expr) -> pl.LazyFrame:
    figures = {f"{name}_users": flag.sum(), "users": pl.len(), f"{name}_percent": 100 * flag.mean()}
    return per_user.group_by(key).agg(**figures)


def answer_queries(events: pl.LazyFrame) -> dict[str, pl.DataFrame]:
    in_country = events.group_by("country", "user_id").agg(col.premium.any(), col.user_rating.mean()).collect().lazy()
    in_app = events.group_by("app_name", "user_id").agg(col.premium.any())
    age_group = col.age.cut([17, 25, 35, 50], labels=["13-17", "18-25", "26-35", "36-50", "51-60"]).alias("age_group")
    length = col.usage_minute.cut([10, 60], labels=["short", "medium", "long"]).alias("session_length")
    by_feature = (
        events.group_by("features_used")
        .agg(SESSIONS, col.user_rating.sum())
        .with_columns(feature=col.features_used.cast(pl.String).str.split(","))
        .explode("feature")
        .group_by("feature")
        .agg(avg_rating=col.user_rating.sum() / col.sessions.sum(), sessions=col.sessions.sum())
    )
    minutes = events.group_by("app_name").agg(total_minutes=col.usage_minute.sum())
    high_ratings = (100 * (col.user_rating >= 4).mean()).alias("high_rating_percent")
    queries = {
        "users_by_country": in_country.group_by("country").agg(users=pl.len()),
        "minutes_by_app_and_os": events.group_by("app_name", "device_os").agg(avg_minutes=col.usage_minute.mean()),
        "top_apps": minutes.top_k(5, by="total_minutes"),
        "premium_by_country": share_of_users(in_country, "country", "premium", col.premium),
        "rating_by_network": events.group_by("network_type").agg(RATING),
        "apps_by_age_group": events.group_by(age_group, "app_name").agg(users=col.user_id.n_unique()),
        "sessions_by_app_and_plan": events.group_by("app_name", "payment_type").agg(SESSIONS),
        "sessions_by_hour": events.group_by(hour=col.usage_time.dt.hour()).agg(SESSIONS),
        "premium_by_app": share_of_users(in_app, "app_name", "premium", col.premium),
        "happy_users_by_country": share_of_users(in_country, "country", "happy", col.user_rating.round(9) > 4),
        "rating_by_session_length": events.group_by(length).agg(SESSIONS, RATING, high_ratings),
        "rating_by_feature": by_feature.filter(col.sessions > 30).top_k(10, by="avg_rating"),
    }
    return {name: query.collect() for name, query in queries.items()}


def features(events: pl.LazyFrame, as_of: dt.datetime) -> pl.DataFrame:
    def days_since(time: pl.Expr) -> pl.Expr:
        return (pl.lit(as_of.date()) - time.dt.date()).dt.total_days()

    return (
        events.group_by("user_id")
        .agg(
            RATING,
            SESSIONS,
            col.age.max(),
            avg_minute=col.usage_minute.mean(),
            n_premium=col.premium.sum(),
            num_app_used=col.app_name.n_unique(),
            total_minutes=col.usage_minute.sum(),
            last=col.usage_time.max(),
            first=col.usage_time.min(),
        )
        .with_columns(recency=days_since(col("last")), tenure=days_since(col("first")))
        .drop("last", "first")
        .collect()
    )


def sample_of(ids: pl.Series, most: int) -> np.ndarray:
    """The places of a random sample. It goes by the ids, since Polars gives groups in another order every time."""
    keys = ids.hash(SETTINGS["seed"]).to_numpy()
    first = np.argpartition(keys, min(most, len(keys)) - 1)[:most]
    return first[np.argsort(keys[first])]


def segment(users: pl.DataFrame) -> tuple[np.ndarray, float]:
    """Each user's segment, and the inertia of all."""
    points = StandardScaler().fit_transform(users.select(SEGMENT_FEATURES).to_numpy())
    sample = points[sample_of(users["user_id"], SETTINGS["clusterRows"])]
    swept, measured = sample[: SETTINGS["sweepRows"]], sample[: SETTINGS["silhouetteRows"]]
    fits = {k: KMeans(k, n_init=SETTINGS["restarts"], random_state=1).fit(swept) for k in range(2, 11)}
    for fit in fits.values():
        silhouette_score(swept, fit.labels_)
    best = KMeans(SETTINGS["k"], init=fits[SETTINGS["k"]].cluster_centers_).fit(sample)
    silhouette_score(measured, best.predict(measured))
    return best.predict(points), -best.score(points)


def make(algorithm: str):
    forest, boosting = SETTINGS["forest"], SETTINGS["boosting"]
    if algorithm == "forest":
        return lgb.LGBMClassifier(
            boosting_type="rf",
            n_estimators=forest["trees"],
            max_depth=forest["depth"],
            num_leaves=2 ** forest["depth"],
            min_child_samples=forest["minLeafRows"],
            subsample=0.46,
            subsample_freq=1,
            feature_fraction_bynode=0.35,
            verbose=-1,
        )
    if algorithm == "boosting":
        return lgb.LGBMClassifier(
            n_estimators=boosting["rounds"], max_depth=boosting["depth"], num_leaves=boosting["leaves"], verbose=-1
        )
    weights = "balanced" if algorithm == "logistic-weighted" else None
    return make_pipeline(StandardScaler(), LogisticRegression(class_weight=weights))


def train(ids: pl.Series, examples: pl.DataFrame, label: pl.Series, algorithms: list[str]):
    """The best model, and each algorithm's AUC. It also measures the best one's permutation importance."""
    picked = sample_of(ids, SETTINGS["maxExamples"])
    x, y = examples[picked].to_numpy().astype(float), label.to_numpy()[picked]
    fitted, test = slice(0, int(0.65 * len(y))), slice(int(0.8 * len(y)), None)
    models = {algorithm: make(algorithm).fit(x[fitted], y[fitted]) for algorithm in algorithms}
    aucs = {name: roc_auc_score(y[test], model.predict_proba(x[test])[:, 1]) for name, model in models.items()}
    best = models[max(aucs, key=aucs.get)]
    for column in range(x.shape[1]):
        shuffled = x[test][:2000].copy()
        random.shuffle(shuffled[:, column])
        roc_auc_score(y[test][:2000], best.predict_proba(shuffled)[:, 1])
    return best, aucs


def chart(table: pl.DataFrame) -> str:
    figure, svg = Figure(), io.StringIO()
    figure.subplots().bar(table[:, 0].cast(pl.String).to_list(), table[:, -1].to_list())
    figure.savefig(svg, format="svg")
    return svg.getvalue()


def main(path: str, out: Path) -> None:
    kept, profile = read(path)
    events = kept.lazy()
    queries = answer_queries(events)
    as_of = kept["usage_time"].max()
    cutoff = dt.datetime.combine(as_of.date(), dt.time()) - dt.timedelta(days=CHURN_DAYS)
    users = features(events, as_of)
    left = users.select("user_id", left=col.recency > CHURN_DAYS)
    earlier = features(events.filter(col.usage_time < cutoff), cutoff).join(left, on="user_id")
    segments, inertia = segment(users)
    users = users.with_columns(segment=segments)

    aucs = {}
    for name, table, label, columns, extra in [
        ("premium", users, users["n_premium"] > 0, [one for one in FEATURES if one != "n_premium"], True),
        ("churn", earlier, earlier["left"], FEATURES, False),
    ]:
        algorithms = ["logistic", *(["logistic-weighted"] if extra else []), "forest", "boosting"]
        model, aucs[name] = train(table["user_id"], table.select(columns), label, algorithms)
        scores = model.predict_proba(users.select(columns).to_numpy().astype(float))[:, 1]
        users = users.with_columns(pl.Series(f"{name}_score", scores))

    users.write_parquet(out / "customers.parquet")
    users.write_csv(out / "customers.csv")
    tables = [table._repr_html_() for table in [*profile, *queries.values()]]
    (out / "report.html").write_text("\n".join([*tables, *map(chart, queries.values())]))
    rows = {name: table.to_dicts() for name, table in queries.items()}
    print(json.dumps({"kept": len(kept), "entities": len(users), "queries": rows, "inertia": inertia, "auc": aucs}))


main(sys.argv[1], Path(sys.argv[2]))
