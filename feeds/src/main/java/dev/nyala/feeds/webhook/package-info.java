/**
 * Posts actions to a URL, in order and signed. Start at {@link
 * dev.nyala.feeds.webhook.WebhookSink}.
 */
@NullMarked
package dev.nyala.feeds.webhook;

import org.jspecify.annotations.NullMarked;
