package dev.nyala.cleos.commands;

import static java.util.stream.Collectors.joining;

import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.json.Json;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** What {@code get account} prints. Scripts read it, so its columns are those of Spring's cleos. */
final class AccountText {
  private static final String INDENT = "     ";
  private static final int PRODUCERS_PER_LINE = 3;
  private static final Duration REFUND_DELAY = Duration.ofDays(3);

  private final Json account;
  private final StringBuilder text = new StringBuilder();

  private AccountText(Json account) {
    this.account = account;
  }

  static String of(Json account) {
    var page = new AccountText(account);
    page.line("created: " + account.get("created").text());
    if (account.get("privileged").bool()) {
      page.line("privileged: true");
    }
    page.permissions();
    page.resources();
    account.find("refund_request").ifPresent(page::refund);
    account.find("core_liquid_balance").ifPresent(liquid -> page.balances(asset(liquid)));
    account.find("rex_info").ifPresent(page::rex);
    account.find("voter_info").ifPresent(page::votes);
    return page.text.toString();
  }

  private void permissions() {
    line("permissions: ");
    walk(
        Name.EMPTY,
        0,
        (permission, depth) -> {
          Authority authority = AuthorityJson.readAuthority(permission.get("required_auth"));
          String holders =
              Stream.concat(
                      authority.keys().stream().map(key -> key.weight() + " " + key.key()),
                      authority.accounts().stream()
                          .map(each -> each.weight() + " " + each.permission()))
                  .collect(joining(", "));
          row(
              "%s%s %5d:    %s"
                  .formatted(
                      "   ".repeat(depth),
                      permission.get("perm_name").name(),
                      authority.threshold(),
                      holders));
        });
    line("\npermission links: ");
    walk(
        Name.EMPTY,
        0,
        (permission, _) -> {
          List<Json> links = permission.get("linked_actions").list(each -> each);
          if (!links.isEmpty()) {
            row(permission.get("perm_name").name() + ":");
            links.forEach(this::link);
          }
        });
    row("eosio.any: ");
    account.get("eosio_any_linked_actions").list(each -> each).forEach(this::link);
    line("");
  }

  /** Visits the permissions below one, each before its own children. */
  private void walk(Name parent, int depth, BiConsumer<Json, Integer> visit) {
    account.get("permissions").elements().stream()
        .filter(permission -> permission.get("parent").name().equals(parent))
        .sorted(Comparator.comparing(permission -> permission.get("perm_name").name()))
        .forEach(
            permission -> {
              visit.accept(permission, depth);
              walk(permission.get("perm_name").name(), depth + 1, visit);
            });
  }

  private void link(Json link) {
    row(
        INDENT
            + link.get("account").text()
            + "::"
            + link.find("action").map(Json::text).orElse("*"));
  }

  private void resources() {
    line("memory: ");
    row(
        "quota: %15s  used: %15s\n"
            .formatted(
                Quantities.bytes(account.get("ram_quota").int64()),
                Quantities.bytes(account.get("ram_usage").int64())));
    line("net bandwidth: ");
    bandwidth("net_weight", account.get("net_limit"), Quantities::bytes);
    line("cpu bandwidth:");
    bandwidth("cpu_weight", account.get("cpu_limit"), Quantities::micros);
    account
        .find("subjective_cpu_bill_limit")
        .ifPresent(
            bill -> {
              line("subjective cpu bandwidth:");
              figure("used:", Quantities.micros(bill.get("used").int64()));
              line("");
            });
  }

  private void bandwidth(String weight, Json limit, Function<Long, String> format) {
    assetIn("total_resources", weight)
        .ifPresent(
            total -> {
              Optional<Asset> own = assetIn("self_delegated_bandwidth", weight);
              own.ifPresent(
                  stake ->
                      row(
                          "staked:%20s           (total stake delegated from account to self)"
                              .formatted(stake)));
              Asset others =
                  new Asset(total.amount() - own.map(Asset::amount).orElse(0L), total.symbol());
              row(
                  "delegated:%17s           (total staked delegated to account from others)"
                      .formatted(others));
            });
    String used = format.apply(limit.find("current_used").orElse(limit.get("used")).int64());
    row(
        "%-11s%18s%s"
            .formatted("used:", used, limit.has("current_used") ? "" : "    ( out of date )"));
    figure("available:", format.apply(limit.get("available").int64()));
    figure("limit:", format.apply(limit.get("max").int64()));
    line("");
  }

  private void refund(Json request) {
    Asset net = asset(request.get("net_amount"));
    Asset cpu = asset(request.get("cpu_amount"));
    if (net.amount() + cpu.amount() <= 0) {
      return;
    }
    TimePointSec asked = TimePointSec.of(request.get("request_time").text());
    long microsLeft =
        asked.plusSeconds(REFUND_DELAY.toSeconds()).toTimePoint().micros()
            - TimePoint.of(account.get("head_block_time").text()).micros();
    line("unstaking tokens:");
    row(
        "%-25s%20s (%s)"
            .formatted(
                "time of unstake request:",
                asked,
                microsLeft > 0
                    ? "funds will be available in " + Quantities.micros(microsLeft).strip()
                    : "available to claim now with 'eosio::refund' action"));
    row("%-25s%18s".formatted("from net bandwidth:", net));
    row("%-25s%18s".formatted("from cpu bandwidth:", cpu));
    row("%-25s%18s\n".formatted("total:", new Asset(net.amount() + cpu.amount(), net.symbol())));
  }

  private void balances(Asset liquid) {
    long staked = sumOf("self_delegated_bandwidth", "net_weight", "cpu_weight");
    long unstaking = sumOf("refund_request", "net_amount", "cpu_amount");
    line(liquid.symbol().code() + " balances: ");
    figure("liquid:", liquid);
    figure("staked:", new Asset(staked, liquid.symbol()));
    figure("unstaking:", new Asset(unstaking, liquid.symbol()));
    figure("total:", new Asset(liquid.amount() + staked + unstaking, liquid.symbol()));
    line("");
  }

  private void rex(Json rex) {
    Asset balance = asset(rex.get("rex_balance"));
    line(balance.symbol().code() + " balances: ");
    figure("balance:", balance);
    figure("staked:", asset(rex.get("vote_stake")));
    line("");
  }

  private void votes(Json voter) {
    String proxy = voter.get("proxy").text();
    if (!proxy.isEmpty()) {
      line("proxy:" + INDENT + proxy);
      return;
    }
    List<String> producers = voter.get("producers").list(Json::text);
    text.append("producers:");
    for (int i = 0; i < producers.size(); i++) {
      text.append(i % PRODUCERS_PER_LINE == 0 ? "\n" + INDENT : "")
          .append("%-16s".formatted(producers.get(i)));
    }
    line(producers.isEmpty() ? INDENT + "<not voted>" : "");
  }

  private long sumOf(String part, String... fields) {
    return Stream.of(fields)
        .flatMap(field -> assetIn(part, field).stream())
        .mapToLong(Asset::amount)
        .sum();
  }

  /** These parts are rows of the system contract, which differs from chain to chain. */
  private Optional<Asset> assetIn(String part, String field) {
    return account.find(part).flatMap(row -> row.find(field)).map(AccountText::asset);
  }

  private static Asset asset(Json json) {
    return Asset.of(json.text());
  }

  private void figure(String label, Object value) {
    row("%-11s%18s".formatted(label, value));
  }

  private void row(String content) {
    line(INDENT + content);
  }

  private void line(String content) {
    text.append(content).append('\n');
  }
}
