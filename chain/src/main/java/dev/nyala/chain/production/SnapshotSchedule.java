package dev.nyala.chain.production;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The standing requests for snapshots, kept in nodeos's {@code snapshot-schedule.json}.
 * Thread-safe.
 */
public final class SnapshotSchedule {
  public static final long FOREVER = 0xffff_ffffL;
  private static final int MAX_REQUESTS = 1_000;

  /** A spacing of 0 asks for one snapshot, at the start. */
  public record Request(
      long id, long blockSpacing, long startBlockNum, long endBlockNum, String description) {
    boolean wants(long blockNum) {
      long since = blockNum - startBlockNum;
      return blockSpacing == 0
          ? since == 0
          : since >= 0 && blockNum <= endBlockNum && since % blockSpacing == 0;
    }

    @CanIgnoreReturnValue
    public JsonWriter writeFields(JsonWriter out) {
      return out.field("snapshot_request_id", id)
          .field("block_spacing", blockSpacing)
          .field("start_block_num", startBlockNum)
          .field("end_block_num", endBlockNum)
          .field("snapshot_description", description);
    }
  }

  private final Path file;
  private volatile List<Request> requests = List.of();
  private long nextId;

  SnapshotSchedule(Path folder) {
    file = folder.resolve("snapshot-schedule.json");
    if (Files.exists(file)) {
      try {
        Json listed =
            Json.parse(Bytes.wrap(StorageException.getting(file, () -> Files.readAllBytes(file))))
                .get("snapshot_requests");
        // nodeos writes an empty list as an empty string.
        requests = listed.isArray() ? listed.list(SnapshotSchedule::read) : List.of();
      } catch (ChainException error) {
        throw new StorageException(
            file,
            "is damaged: "
                + error.detail()
                + ". Mend it, or delete it and schedule the snapshots again.");
      }
      nextId = requests.stream().mapToLong(request -> request.id() + 1).max().orElse(0);
    }
  }

  private static Request read(Json json) {
    long end = json.get("end_block_num").uint32();
    return new Request(
        json.get("snapshot_request_id").uint32(),
        json.get("block_spacing").uint32(),
        json.get("start_block_num").uint32(),
        end == 0 ? FOREVER : end,
        json.get("snapshot_description").text());
  }

  public List<Request> requests() {
    return requests;
  }

  synchronized Request add(long spacing, long start, long end, String description) {
    if (requests.stream()
        .anyMatch(
            each ->
                each.blockSpacing() == spacing
                    && each.startBlockNum() == start
                    && each.endBlockNum() == end)) {
      throw ErrorCode.DUPLICATE_SNAPSHOT_REQUEST.because("the same blocks are scheduled already");
    }
    if (start + spacing > end) {
      throw ErrorCode.INVALID_SNAPSHOT_REQUEST.because(
          "start_block_num plus block_spacing lies after end_block_num");
    }
    if (requests.size() >= MAX_REQUESTS) {
      throw ErrorCode.INVALID_SNAPSHOT_REQUEST.because(
          "there are " + MAX_REQUESTS + " requests already; unschedule some");
    }
    var request = new Request(nextId++, spacing, start, end, description);
    save(Stream.concat(requests.stream(), Stream.of(request)).toList());
    return request;
  }

  public synchronized Request remove(long id) {
    Request request =
        requests.stream()
            .filter(each -> each.id() == id)
            .findFirst()
            .orElseThrow(
                () -> ErrorCode.SNAPSHOT_REQUEST_NOT_FOUND.because("no request has the id " + id));
    save(requests.stream().filter(each -> each.id() != id).toList());
    return request;
  }

  synchronized void dropFinished(long irreversibleNum) {
    List<Request> open =
        requests.stream()
            .filter(
                each ->
                    irreversibleNum
                        < (each.blockSpacing() == 0 ? each.startBlockNum() : each.endBlockNum()))
            .toList();
    if (open.size() != requests.size()) {
      save(open);
    }
  }

  private void save(List<Request> changed) {
    var json =
        new JsonWriter()
            .beginObject()
            .key("snapshot_requests")
            .array(changed, (out, request) -> request.writeFields(out.beginObject()).endObject())
            .endObject();
    StorageException.running(file, () -> DurableFiles.replace(file, json.toBytes().unsafeArray()));
    requests = changed;
  }
}
