package dev.nyala.httpapi.operator;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.state.Tables;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.platform.files.StorageException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** The node's health and the size of its state. */
public record NodeRoutes(Chain chain, Path stateFolder, Duration maxLag) {
  public Route health() {
    return new Route.Family("/v1/node/", Category.NODE, 200)
        .replying(
            "health",
            "200 while the head block is recent, and otherwise 503.",
            Body.NONE,
            _ -> {
              ChainView view = chain.view();
              Duration lag =
                  Duration.between(
                      view.head().timestamp().toInstant(), chain.runtime().loop().instant());
              boolean isHealthy = lag.compareTo(maxLag) <= 0;
              return Reply.json(
                  isHealthy ? 200 : 503,
                  out ->
                      out.beginObject()
                          .field("healthy", isHealthy)
                          .field("head_block_num", view.head().blockNum())
                          .field("head_lag_ms", Math.max(0, lag.toMillis()))
                          .field("max_lag_ms", maxLag.toMillis())
                          .field("last_irreversible_block_num", view.irreversible().blockNum())
                          .endObject());
            });
  }

  /** The state has no fixed size, so what is free is the disk's. */
  public Route dbSize() {
    return new Route.Family("/v1/db_size/", Category.DB_SIZE, 200)
        .direct(
            "get",
            "The state's size and row counts.",
            Body.NONE,
            (_, out) -> {
              long used = chain.database().sizeOnDisk();
              long free =
                  StorageException.getting(
                      stateFolder, () -> Files.getFileStore(stateFolder).getUsableSpace());
              try (ChainReader reader = chain.read()) {
                out.beginObject()
                    .field("free_bytes", free)
                    .field("used_bytes", used)
                    .field("reclaimable_bytes", 0)
                    .field("size", free + used);
                out.key("indices")
                    .array(
                        Tables.SCHEMA.tables(),
                        (to, table) ->
                            to.beginObject()
                                .field("index", table.name())
                                .field("row_count", reader.state().rowCount(table))
                                .endObject())
                    .endObject();
              }
            });
  }
}
