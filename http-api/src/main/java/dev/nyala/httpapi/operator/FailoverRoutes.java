package dev.nyala.httpapi.operator;

import dev.nyala.failover.group.Group;
import dev.nyala.failover.group.GroupStatus;
import dev.nyala.failover.group.Standing;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code /v1/failover}: the group with which this node shares its keys. */
public record FailoverRoutes(Group group) {
  private static final Route.Family READ =
      new Route.Family("/v1/failover/", Category.PRODUCER_RO, 200);
  private static final Route.Family WRITE =
      new Route.Family("/v1/failover/", Category.PRODUCER_RW, 200);

  record HandOver(Optional<String> to) {}

  public List<Route> routes() {
    return List.of(
        READ.direct(
            "status",
            "Who signs, how each member is doing, and why this one signs nothing.",
            Body.NONE,
            (_, out) -> write(group.status(), out)),
        WRITE.later(
            "hand_over",
            "Makes another member the signer, between two blocks. Ask the signer.",
            Body.optional(HandOver.class),
            params ->
                group
                    .handOver(params.to())
                    .thenApply(
                        signer -> out -> out.beginObject().field("signer", signer).endObject())));
  }

  private static void write(GroupStatus status, JsonWriter out) {
    out.beginObject()
        .field("name", status.self())
        .field("signer", status.signer())
        .field("appointments", status.epoch())
        .field("has_majority", status.hasMajority())
        .field("signing", status.objection().isEmpty())
        .field("reason", status.objection().orElse(""))
        .key("members")
        .array(
            status.members().entrySet(),
            (to, member) ->
                to.beginObject()
                    .field("name", member.getKey())
                    .field("standing", member.getValue().standing())
                    .field("reason", member.getValue().reason())
                    .field("head_block_num", member.getValue().headNum())
                    .endObject())
        .endObject();
  }

  public void addTo(Metrics metrics) {
    addFlag(metrics, "signing", "Whether this member signs", it -> it.objection().isEmpty());
    addFlag(metrics, "has_majority", "Whether it reaches a majority", GroupStatus::hasMajority);
    metrics.add(
        "nyala_failover_appointments_total",
        "counter",
        "",
        "Times that the group has appointed a signer",
        () -> group.status().epoch());
    metrics.addGauges(
        "nyala_failover_members",
        "Members by their standing, as this one sees them",
        () ->
            Stream.of(Standing.values())
                .collect(
                    Collectors.toMap(
                        standing -> Metrics.label("standing", standing.toString()),
                        this::countOf)));
  }

  private long countOf(Standing standing) {
    return group.status().members().values().stream()
        .filter(it -> it.standing() == standing)
        .count();
  }

  private void addFlag(Metrics metrics, String name, String help, Predicate<GroupStatus> isSet) {
    metrics.add(
        "nyala_failover_" + name, "gauge", "", help, () -> isSet.test(group.status()) ? 1 : 0);
  }
}
