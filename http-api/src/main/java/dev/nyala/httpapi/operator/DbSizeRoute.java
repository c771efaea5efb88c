package dev.nyala.httpapi.operator;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.Tables;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import dev.nyala.platform.files.StorageException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The size of the state. */
public record DbSizeRoute(Chain chain, Path stateFolder) {
  /** The state has no fixed size, so what is free is the disk's. */
  public Route route() {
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
