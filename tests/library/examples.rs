//! Runs the programs in `examples/`, each of which checks its own result.

macro_rules! example {
    ($name:ident) => {
        mod $name {
            include!(concat!("../../examples/", stringify!($name), ".rs"));

            #[test]
            fn runs() {
                main().unwrap();
            }
        }
    };
}

example!(lexicon);
example!(rule);
example!(server);
