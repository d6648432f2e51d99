namespace PsOrleans.Serving;

/// <summary>All of an agent that a decision depends on.</summary>
/// <param name="Configuration">Its arms and settings.</param>
/// <param name="Belief">Its belief, in the request's context.</param>
/// <param name="Pending">For each arm, how many of its plays await outcomes that the belief has not counted.</param>
/// <param name="Step">How many steps came before.</param>
internal readonly record struct AgentView(AgentConfiguration Configuration, ServedBelief Belief, double[] Pending, long Step);
