/**
 * Lets two or three nodes share a producer name and a finalizer key, and never sign against each
 * other. Start at {@link dev.nyala.failover.Failover}, which joins the chain to its group.
 */
@NullMarked
package dev.nyala.failover;

import org.jspecify.annotations.NullMarked;
