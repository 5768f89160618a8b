// Generated from web/pages by `make web`. Do not edit.
"use strict";(()=>{function i(t,e=document){return[...e.querySelectorAll(t)]}function c(t,e=document){let n=e.querySelector(t);if(!n)throw new Error(`the page has no ${t}`);return n}
function g(t,e){return t.target instanceof Element?t.target.closest(e):null}function m(t){document.addEventListener("keydown",e=>{let n=t[e.key],r=g(e,"aside")&&/^(Arrow|Home|End)/.test(e.key);!n||r||e.altKey||e.ctrlKey||e.metaKey||(e.preventDefault(),
n())})}var l=c("#source"),w=new TextEncoder().encode(l.textContent);function f(t){let[e=0,n=0]=t?.dataset.span?.split(" ").map(Number)??[],r=(x,E)=>new TextDecoder().
decode(w.subarray(x,E)),u=document.createElement("mark");u.textContent=r(e,n),l.replaceChildren(r(0,e),u,r(n)),n>e&&(l.scrollTop=u.offsetTop-l.clientHeight/3)}function p(){
let t=i(".equations li").map(n=>[n.querySelector("var"),n]),e=new Map(t.map(([n,r])=>[n?.textContent,r.textContent]));for(let n of i("main var"))n.title=e.get(n.
textContent)??""}var s=i("main li"),a=0;function d(t){s[a]?.classList.remove("current"),a=Math.max(0,Math.min(s.length-1,t));let e=s[a]??null;e?.classList.add("current"),e?.scrollIntoView(
{block:"nearest"}),f(e),c("#count").textContent=`step ${a} of ${s.length-1}`}var o=t=>()=>d(a+t);m({ArrowRight:o(1),ArrowDown:o(1),ArrowLeft:o(-1),ArrowUp:o(-1)});
m({Home:o(-1/0),End:o(1/0)});c("#back").onclick=o(-1);c("#forward").onclick=o(1);s.forEach((t,e)=>t.onclick=()=>d(e));p();d(0);})();
