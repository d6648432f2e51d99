// Lets a served agent follow readers whose taste changes. First start: psorleans serve --gateway-port 30000
using PsOrleans.Client;
using PsOrleans.Contracts;

await using var client = ServingClient.Create(args is [var gateway] ? gateway : "127.0.0.1:30000");
var agent = client.Agent("headlines-example");
await agent.PutAsync(["plain", "catchy"], new AgentSettings { Seed = 1 });

var readers = new Random(1);
foreach (var liked in (string[])["catchy", "plain"])
{
    var shown = 0;
    for (var visit = 0; visit < 500; visit++)
    {
        var decision = await agent.DecideAsync();
        var clicked = readers.NextDouble() < (decision.Arm == liked ? 0.6 : 0.2);
        await agent.RewardAsync(decision.Id, clicked ? 1 : 0);
        shown += decision.Arm == liked ? 1 : 0;
    }

    Console.WriteLine($"Readers liked '{liked}', and {shown} of 500 were shown it.");
}

await agent.DeleteAsync();
