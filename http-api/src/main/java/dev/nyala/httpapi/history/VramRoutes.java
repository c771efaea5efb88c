package dev.nyala.httpapi.history;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.vram.ContentId;
import dev.nyala.statehistory.vram.Layout;
import dev.nyala.statehistory.vram.RowKey;
import dev.nyala.statehistory.vram.VramProvider;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;

/**
 * Reads what contracts keep off the chain. Requests and errors are those of a LiquidApps provider.
 */
public record VramRoutes(VramProvider provider, Chain chain, AbiCache abis) {
  private static final Route.Family FAMILY =
      new Route.Family("/v1/dsp/ipfsservice1/", Category.CHAIN_RO, 200);

  /** {@code keytype} is number, hex or symbol; without it, the key is told by its form. */
  record Row(
      Name contract,
      Name table,
      Json scope,
      Json key,
      String keytype,
      @Default("64") long keysize,
      @Default("1024") long shards,
      @Default("64") long buckets) {}

  record Uri(String uri) {}

  public List<Route> routes() {
    return List.of(
        route(
            "get_table_row", "A row of a table that is kept off the chain.", Row.class, this::row),
        route("get_uri", "Data that a contract has committed, in base64.", Uri.class, this::data));
  }

  private static <P> Route route(
      String name, String summary, Class<P> type, BiConsumer<P, JsonWriter> fields) {
    return FAMILY
        .replying(
            name,
            summary,
            Body.required(type),
            params -> {
              try {
                return Reply.json(
                    200,
                    out -> out.beginObject().value(to -> fields.accept(params, to)).endObject());
              } catch (ChainException error) {
                return Reply.json(
                    400,
                    out ->
                        out.beginObject().field("error", "Error: " + error.detail()).endObject());
              }
            })
        .slow();
  }

  private void row(Row params, JsonWriter out) {
    var scope = new Name(numberOf(params.scope(), "").longValue());
    var key = new RowKey(scope, numberOf(params.key(), params.keytype()), params.keysize());
    var layout = new Layout(params.shards(), params.buckets());
    try (ChainReader reader = chain.read()) {
      Bytes row =
          provider
              .row(reader.state(), params.contract(), params.table(), key, layout)
              .orElseThrow(() -> ErrorCode.CONTRACT_TABLE_QUERY.because("key not found"));
      // The table's own name stands for its shards.
      String declared = "." + params.table();
      Abi abi = abis.in(reader.state()).abiOf(params.contract());
      String type = abi == null ? null : abi.tableType(Name.of(declared));
      if (abi == null || type == null) {
        throw ErrorCode.CONTRACT_TABLE_QUERY.because(
            "the ABI of "
                + params.contract()
                + " needs a table "
                + declared
                + " for the row's type");
      }
      abi.write(out.key("row"), type, row);
    }
  }

  private static BigInteger numberOf(Json key, String type) {
    String text = key.text();
    if (type.equals("number") || !(key.isString() || key.isNull())) {
      return key.whole();
    }
    if (type.equals("hex")) {
      if (!text.matches("[0-9a-fA-F]{1,64}")) {
        throw ErrorCode.PARSE_ERROR.because("a key of the type hex has 1 to 64 such digits");
      }
      return new BigInteger(text, 16);
    }
    boolean isSymbol = type.equals("symbol") || !text.equals(text.toLowerCase(Locale.ROOT));
    return new BigInteger(
        Long.toUnsignedString(isSymbol ? SymbolCode.of(text).bits() : Name.of(text).bits()));
  }

  private void data(Uri params, JsonWriter out) {
    ContentId id = ContentId.parse(params.uri());
    Bytes data =
        provider
            .data(id)
            .orElseThrow(
                () -> ErrorCode.CONTRACT_TABLE_QUERY.because("ipfsentry " + id + " not found"));
    out.field("uri", id).field("data", Base64.getEncoder().encodeToString(data.toArray()));
  }
}
