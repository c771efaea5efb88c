package dev.nyala.httpapi.operator;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainView;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

/** Checks for load balancers and service managers. Each asks for more than the one before. */
public record HealthRoutes(Chain chain, Duration maxHeadLag) {
  private static final Route.Family FAMILY = new Route.Family("/v1/node/", Category.NODE, 200);

  public List<Route> routes() {
    return List.of(
        route("health/live", "200 whenever the node answers, in a sync too.", _ -> true),
        route("health", "200 while the head block is recent, and otherwise 503.", Health::isInSync),
        route(
            "health/finalizing",
            "200 while recent blocks become final, and otherwise 503.",
            Health::isFinalizing));
  }

  public Health healthOf(ChainView view) {
    return Health.of(view, chain.runtime().loop().instant(), maxHeadLag);
  }

  private Route route(String name, String summary, Predicate<Health> check) {
    return FAMILY.replying(
        name,
        summary,
        Body.NONE,
        _ -> {
          ChainView view = chain.view();
          Health health = healthOf(view);
          boolean passes = check.test(health);
          return Reply.json(
              passes ? 200 : 503,
              out ->
                  out.beginObject()
                      .field("healthy", passes)
                      .field("in_sync", health.isInSync())
                      .field("finalizing", health.isFinalizing())
                      .field("head_block_num", view.head().blockNum())
                      .field("head_lag_ms", health.headLag().toMillis())
                      .field("max_lag_ms", maxHeadLag.toMillis())
                      .field("last_irreversible_block_num", view.irreversible().blockNum())
                      .field("finality_lag_blocks", health.finalityLag())
                      .field("max_finality_lag_blocks", health.maxFinalityLag())
                      .endObject());
        });
  }
}
