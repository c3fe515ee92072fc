// Compiles a grammar once, and answers requests with it on several threads.

use std::thread;

use rwfst::apply::Rewriter;
use rwfst::fst::Tropical;
use rwfst::grammar::Rules;

const GRAMMAR: &str = "
N -> m / _ [bmp]
N -> n
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rules = Rules::parse("nasals", GRAMMAR, &Default::default())?;
    let rewriter = Rewriter::new(rules.compile::<Tropical>()?);

    // The threads share the machine. Each has a worker, which keeps what it has learnt about it.
    let serve = |requests: [&str; 2]| {
        let mut worker = rewriter.worker();
        requests.map(|request| worker.apply(request).map(String::from))
    };
    let clients = [["iNput", "iNtake"], ["iNbalance", "iNside"]];
    let answers = thread::scope(|scope| {
        let threads = clients.map(|requests| scope.spawn(move || serve(requests)));
        threads.map(|thread| thread.join().expect("a worker does not panic"))
    });
    let answers = answers.into_iter().flatten().collect::<Result<Vec<_>, _>>()?;
    assert_eq!(answers, ["imput", "intake", "imbalance", "inside"]);
    println!("{}", answers.join("\n"));
    Ok(())
}
