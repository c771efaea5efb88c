package dev.nyala.httpapi.chain;

import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.history.PastReads;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.past.RowChange;
import dev.nyala.statehistory.past.RowHistory;
import java.util.Optional;

/** The changes of one row of a contract's table. */
public record GetRowHistory(Reads reads, PastReads past) {
  /** The scope and the primary key are read as {@code get_table_rows} reads a scope and a bound. */
  record Params(
      @Default("true") boolean json,
      Name code,
      String scope,
      Name table,
      String primaryKey,
      String keyType,
      long firstBlock,
      @Default("4294967295") long lastBlock,
      @Default("10") long limit,
      boolean reverse,
      Bytes cursor) {}

  public Route route() {
    return Reads.FAMILY.replyingLater(
        "get_row_history",
        "The changes of one row, with the actions that made them.",
        Body.required(Params.class),
        params -> past.answer(out -> answer(params, out)));
  }

  private void answer(Params params, JsonWriter out) {
    if (params.code().isEmpty() || params.table().isEmpty() || params.primaryKey().isEmpty()) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because(
          "give the row's code, scope, table and primary_key");
    }
    long begin = RowChange.positionOf(params.firstBlock());
    long end = RowChange.positionOf(params.lastBlock() + 1);
    if (!params.cursor().isEmpty()) {
      long next = positionIn(params.cursor());
      begin = params.reverse() ? begin : Math.max(begin, next);
      end = params.reverse() ? Math.min(end, next + 1) : end;
    }
    try (RowHistory history = past.state().rows()) {
      Paging.Page<RowChange> page =
          reads
              .paging()
              .take(
                  history.of(
                      params.code(),
                      new Name(KeyForms.anyWord(params.scope())),
                      params.table(),
                      KeyForms.word(params.primaryKey(), params.keyType()),
                      begin,
                      end,
                      params.reverse()),
                  params.limit(),
                  Optional.empty(),
                  // One row's RAM pays for any number of versions, however large it is.
                  change -> change.row().map(row -> row.value().size()).orElse(0));
      out.beginObject()
          .key("changes")
          .array(page.rows(), (to, change) -> write(to, params, change));
      out.field("more", page.next().isPresent())
          .field(
              "next_cursor",
              page.next()
                  .map(next -> new ByteWriter().writeInt64(next.position()).toBytes())
                  .orElse(Bytes.EMPTY));
      out.field("first_kept_block", history.kept().begin())
          .field("last_kept_block", history.kept().last())
          .endObject();
    }
  }

  private static long positionIn(Bytes cursor) {
    long position = cursor.size() == Long.BYTES ? new ByteReader(cursor).readInt64() : -1;
    if (position < 0) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("cursor: pass an earlier reply's next_cursor");
    }
    return position;
  }

  private void write(JsonWriter out, Params params, RowChange change) {
    out.beginObject()
        .field("block_num", change.block().number())
        .field("block_id", change.block().id())
        .field("block_time", change.block().time())
        .field("present", change.row().isPresent());
    change
        .row()
        .ifPresent(
            row -> {
              out.field("payer", row.payer()).key("data");
              if (!params.json() || !decoded(out, params, change.abi(), row.value())) {
                out.hex(row.value());
              }
            });
    out.key("action")
        .orNull(
            change.writer(),
            (to, action) ->
                to.beginObject()
                    .field("trx_id", action.trxId())
                    .key("global_sequence")
                    .unsigned(action.globalSequence())
                    .field("account", action.account())
                    .field("name", action.name())
                    .endObject())
        .endObject();
  }

  /** One value that the ABI of its time cannot read must not hide the others. */
  private boolean decoded(JsonWriter out, Params params, Bytes packedAbi, Bytes value) {
    AbiSource then = account -> reads.abis().of(account, packedAbi);
    return then.tryWrite(out, params.code(), abi -> abi.tableType(params.table()), value);
  }
}
