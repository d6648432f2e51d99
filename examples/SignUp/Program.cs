// Shows one visitor a sign-up page, and reports a conversion. docs/guides/conversion-test.md creates the agent.
using PsOrleans.Client;
using PsOrleans.Contracts;

await using var client = ServingClient.Create(args is [var gateway] ? gateway : "127.0.0.1:30000");
var agent = client.Agent("signup");

var decision = await agent.DecideAsync(new DecisionRequest { Subject = "visitor-1" });
Console.WriteLine($"Show {decision.Arm}");

// Later, if the visitor signs up:
await agent.RewardSubjectAsync("visitor-1", 1);
