package dev.nyala.httpapi.operator;

import dev.nyala.chain.consensus.BlockStateCodec;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.production.SnapshotSchedule;
import dev.nyala.chain.production.Snapshots;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Optional;

/** Snapshots, now and on a schedule, and the integrity hash. */
public record SnapshotRoutes(Chain chain, Snapshots snapshots) {
  private static final Route.Family FAMILY =
      new Route.Family("/v1/producer/", Category.SNAPSHOT, 201);

  record Wanted(
      long blockSpacing,
      Optional<Long> startBlockNum,
      long endBlockNum,
      String snapshotDescription) {}

  record Id(long snapshotRequestId) {}

  public List<Route> routes() {
    return List.of(
        FAMILY.later(
            "create_snapshot",
            "Takes a snapshot of the head, and answers once that is irreversible.",
            Body.NONE,
            _ -> snapshots.create().thenApply(taken -> out -> taken(out, taken))),
        FAMILY
            .direct(
                "schedule_snapshot",
                "Asks for snapshots of later blocks.",
                Body.optional(Wanted.class),
                this::schedule)
            .slow(),
        FAMILY
            .direct(
                "unschedule_snapshot",
                "Withdraws such a request.",
                Body.required(Id.class),
                (id, out) ->
                    snapshots
                        .schedule()
                        .remove(id.snapshotRequestId())
                        .writeFields(out.beginObject())
                        .endObject())
            .slow(),
        ProducerRoutes.READ.direct(
            "get_snapshot_requests",
            "The standing requests.",
            Body.NONE,
            (_, out) ->
                out.beginObject()
                    .key("snapshot_requests")
                    .array(
                        snapshots.schedule().requests(),
                        (to, request) ->
                            request
                                .writeFields(to.beginObject())
                                .key("pending_snapshots")
                                .array(snapshots.pendingOf(request), SnapshotRoutes::taken)
                                .endObject())
                    .endObject()),
        ProducerRoutes.WRITE
            .direct(
                "get_integrity_hash",
                "The hash of the whole state at the head.",
                Body.NONE,
                (_, out) -> integrityHash(out))
            .slow());
  }

  private void schedule(Wanted wanted, JsonWriter out) {
    long start = wanted.startBlockNum().orElse(chain.view().head().blockNum() + 1);
    snapshots
        .add(
            wanted.blockSpacing(),
            start,
            wanted.endBlockNum() == 0 ? SnapshotSchedule.FOREVER : wanted.endBlockNum(),
            wanted.snapshotDescription())
        .writeFields(out.beginObject())
        .endObject();
  }

  private static void taken(JsonWriter out, Snapshots.Taken taken) {
    out.beginObject()
        .field("head_block_id", taken.block().id())
        .field("head_block_num", taken.block().blockNum())
        .field("head_block_time", taken.block().timestamp())
        .field("version", BlockStateCodec.VERSION)
        .field("snapshot_name", taken.file())
        .endObject();
  }

  private void integrityHash(JsonWriter out) {
    try (ChainReader reader = chain.scanHead()) {
      out.beginObject()
          .field("head_block_id", reader.view().head().id())
          .field("integrity_hash", IntegrityHash.of(reader.state(), reader.view().head()))
          .endObject();
    }
  }
}
