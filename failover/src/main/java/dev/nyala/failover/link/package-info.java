/**
 * Authenticated, encrypted connections between the members of a group. All of it runs on the loop
 * of the transport.
 */
@NullMarked
package dev.nyala.failover.link;

import org.jspecify.annotations.NullMarked;
