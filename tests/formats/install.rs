//! Installing straight from the repository.

use crate::common::{Sandbox, assert_mentions};

#[test]
fn cargo_finds_the_package_in_a_git_repository_without_its_name() {
    let (root, cargo) = (env!("CARGO_MANIFEST_DIR"), env!("CARGO"));
    // A binary that is in the way stops cargo once it has chosen the package, before it builds.
    let error = Sandbox::new().write("root/bin/rwapply", "").fails(
        101,
        &format!(
            "git init -q repo
             git -C repo --work-tree='{root}' add -A
             git -C repo -c user.name=a -c user.email=a@example.org commit -qm all
             CARGO_HOME=$PWD/home '{cargo}' install --root root --git file://$PWD/repo"
        ),
    );
    assert_mentions(&error, &["binary `rwapply` already exists"]);
}
