package dev.nyala.httpapi.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainView;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.chain.Reads;
import dev.nyala.httpapi.operator.Health;
import dev.nyala.httpapi.operator.HealthRoutes;
import dev.nyala.p2p.Network;
import dev.nyala.p2p.PeerStatus;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** The page's files and its feed. It looks chain data up through the ordinary API. */
public final class StatusPage {
  private static final Route.Family FILES = new Route.Family("/", Category.CHAIN_RO, 200);

  private static final List<String> SCRIPTS =
      List.of(
          "accounts",
          "api",
          "blocks",
          "dom",
          "group",
          "history",
          "live",
          "lookup",
          "patch",
          "plots",
          "search",
          "status",
          "tables");

  record ScopesParams(Name code, Name table, @Default("0") Json from, Optional<Long> blockNum)
      implements Reads.AtBlock {}

  private final String version;
  private final boolean isInGroup;
  private final Chain chain;
  private final Network network;
  private final HealthRoutes health;
  private final StatusSamples samples;

  /** Starts to take samples. */
  public StatusPage(
      Chain chain, Network network, HealthRoutes health, String version, boolean isInGroup) {
    this.isInGroup = isInGroup;
    this.version = version;
    this.chain = chain;
    this.network = network;
    this.health = health;
    samples = new StatusSamples(chain, network);
    chain.subscribe(samples);
    samples.start();
  }

  public List<Route> routes() {
    String page = resource("status.html");
    var routes = new ArrayList<Route>();
    routes.add(file("status", page, "text/html"));
    // The page names its files from where it is, so that a proxy may serve it under any prefix.
    routes.add(file("status/", page.replace("\"status/", "\""), "text/html"));
    routes.add(file("status/status.css", resource("status.css"), "text/css"));
    for (String name : SCRIPTS) {
      routes.add(file("status/" + name + ".js", resource(name + ".js"), "text/javascript"));
    }
    routes.add(feed(Category.CHAIN_RO, (_, _) -> {}));
    return routes;
  }

  /** Takes the public feed's place where the net API is served, which tells as much. */
  public Route feedNamingPeers() {
    return feed(
        Category.NET_RO,
        (out, peer) ->
            out.field("address", peer.address().isEmpty() ? peer.hello().address() : peer.address())
                .field("agent", peer.hello().agent()));
  }

  private Route feed(Category category, BiConsumer<JsonWriter, PeerStatus> identity) {
    return new Route.Family("/v1/node/", category, 200)
        .later(
            "status",
            "The head, the peers and the last minutes' load, for the status page.",
            Body.NONE,
            _ ->
                network
                    .controls()
                    .connections()
                    .thenApply(peers -> out -> write(peers, identity, out)));
  }

  private void write(
      List<PeerStatus> peers, BiConsumer<JsonWriter, PeerStatus> identity, JsonWriter out) {
    ChainView view = chain.view();
    Health now = health.healthOf(view);
    out.beginObject()
        .field("version", version)
        .field("chain_id", view.chainId())
        .field("head_block_num", view.head().blockNum())
        .field("head_block_time", view.head().timestamp())
        .field("head_block_producer", view.head().producer())
        .field("last_irreversible_block_num", view.irreversible().blockNum())
        .field("sync_target_block_num", StatusSamples.syncTarget(view, network, peers))
        .field("in_sync", now.isInSync())
        .field("finalizing", now.isFinalizing())
        .field("in_failover_group", isInGroup)
        .field("head_lag_ms", now.headLag().toMillis())
        .field("finality_lag_blocks", now.finalityLag());
    out.key("peers")
        .array(
            peers,
            (to, peer) -> {
              identity.accept(to.beginObject(), peer);
              to.field("state", stateOf(peer)).endObject();
            });
    samples.writeFields(out);
    out.endObject();
  }

  private static String stateOf(PeerStatus peer) {
    if (peer.remote().isEmpty()) {
      return "unreachable";
    }
    if (peer.isConnecting()) {
      return "connecting";
    }
    return peer.isSyncing() ? "syncing" : "connected";
  }

  /** Goes with {@link #routes}. */
  public static Route scopes(Reads reads) {
    return reads
        .atAnyBlock(
            new Route.Family("/v1/node/", Category.CHAIN_RO, 200),
            "table_scopes",
            "A page of a table's scopes with their numbers of rows, for the status page.",
            Body.required(ScopesParams.class),
            (params, at, out) ->
                new TableScopes(at.state().uncached())
                    .write(params.code(), params.table(), params.from().int64(), out))
        .slow();
  }

  private static Route file(String path, String text, String type) {
    Reply reply = Reply.text(type + "; charset=utf-8", text);
    return FILES.replying(path, "A file of the status page.", Body.NONE, _ -> reply);
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(StatusPage.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
