//! Tests that the scripts of a component are found, and keep their offsets.

use super::{Component, Framework};

const SCRIPT: &str = "<script lang=\"ts\">real</script>";

fn contents(text: &str, framework: Framework) -> Vec<&str> {
    Component::read(text, framework).scripts.into_iter().map(|range| &text[range]).collect()
}

#[test]
fn what_only_looks_like_a_script_is_passed_over() {
    let common = ["<!-- <script lang=\"ts\">no</script> -->", "<style>/* <script lang=ts> */</style>", "1 < 2 {"];
    let vue = [
        "<template><p title=\"<script lang='ts'>\">😀</p></template>",
        "<template><template #a><li></template><script>no</script></template>",
        "<template>{{ '</template><script lang=ts>' }} {{ a <b }}</template>",
        "<template lang=\"pug\">p <b title='</template>",
        "<docs>`<script lang=\"ts\">no</script>` <!-- </docs>",
        "<template src=\"./a.html\"/>",
        "<template><code v-pre>{{</code></template>",
        "<template><p v-pre><p></p>{{</p>{{ '<script lang=ts>' }}</template>",
    ];
    let svelte = [
        "<svelte:head><script>no</script></svelte:head>",
        "<ul><li>a<li>b</ul><br><input value={a}/><Child {...rest} />",
        "{@html `<script lang=\"ts\">${'}'}</script>`}{#if a <b}it's{/if}",
        "<a onclick={() => { /* } ' */ go('>') }} title=\"{a ? \"<script lang=ts>\" : ''}\">x</a>",
        "{text.replace(/'/g, \"\")}\n",
        "{text.replace(/`/g, '')}{#if /[/{]/.test(a)}{a / b}</b>{/if}</i>{(a) / 2}{a! / 2}",
        "{`a${`}${'`'}`}<script lang=ts>`}<a b={/{/} />",
    ];
    for (framework, own) in [(Framework::Vue, &vue[..]), (Framework::Svelte, &svelte[..])] {
        for markup in common.iter().chain(own) {
            assert_eq!(
                contents(&format!("{markup}<script>plain</script>{SCRIPT}"), framework),
                ["plain", "real"],
                "{markup}"
            );
        }
    }
}

#[test]
fn the_code_has_the_offsets_of_the_file() {
    let text =
        "<p>é</p><script lang=ts src='./a.ts'/><script lang=ts>a // b</script>\n<script lang = 'ts'>(c)</script>";
    let code = Component::read(text, Framework::Svelte).code.unwrap();
    for piece in ["'./a.ts'", "a // b", "(c)"] {
        assert_eq!(code.find(piece), text.find(piece), "{piece}");
    }
    assert_eq!(code.replace(' ', ""), "export*from'./a.ts';a//b\n;(c)");
}

#[test]
fn the_type_parameters_of_a_component_are_found_by_name() {
    let names = |list| Component::read(&format!("<script generic=\"{list}\"></script>"), Framework::Vue).implicit_types;
    assert_eq!(names("const T extends Map<A, <V>() => B>, U = { a: 1, b: 2 },"), ["T", "U"]);
    assert_eq!(names("T extends (, U"), ["T", "extends", "U"]);
}

#[test]
fn any_mix_of_pieces_is_read_with_true_offsets() {
    const PIECES: [&str; 20] = [
        "<script",
        "</script",
        ">",
        "/>",
        " lang=ts",
        " src=",
        "\"",
        "'",
        "`",
        "{",
        "}",
        "{{",
        "<template",
        "</",
        "é",
        "\\",
        "\n",
        "<!--",
        "=",
        "/*",
    ];
    let mut state = 23u64;
    for _ in 0..20_000 {
        let mut next = || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            PIECES[(state >> 33) as usize % PIECES.len()]
        };
        let text = format!("{}<script lang=ts{}", next(), (0..12).map(|_| next()).collect::<String>());
        for framework in [Framework::Vue, Framework::Svelte] {
            let Component { code: Some(code), scripts, .. } = Component::read(&text, framework) else { continue };
            assert!(scripts.into_iter().all(|range| code[range.clone()] == text[range]), "{text}");
        }
    }
}
