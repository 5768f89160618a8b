// Generated from web/pages by `make web`. Do not edit.
"use strict";(()=>{function E(n,t=document){return[...t.querySelectorAll(n)]}function c(n,t=document){let e=t.querySelector(n);if(!e)throw new Error(`the page has no ${n}`);return e}
function y(n,t){return n.target instanceof Element?n.target.closest(t):null}function v(n,t){for(let e of["mouseover","focusin"])document.addEventListener(e,o=>{
t(y(o,n))})}function m(n){document.addEventListener("keydown",t=>{let e=n[t.key],o=y(t,"aside")&&/^(Arrow|Home|End)/.test(t.key);!e||o||t.altKey||t.ctrlKey||t.metaKey||
(t.preventDefault(),e())})}var p=c("#source"),W=new TextEncoder().encode(p.textContent);function M(n){let[t=0,e=0]=n?.dataset.span?.split(" ").map(Number)??[],o=(a,s)=>new TextDecoder().
decode(W.subarray(a,s)),i=document.createElement("mark");i.textContent=o(t,e),p.replaceChildren(o(0,t),i,o(e)),e>t&&(p.scrollTop=i.offsetTop-p.clientHeight/3)}var r=c("#view"),b=c("#sheet"),u=c("#drawing"),K=4,f=1.25,L=8,T=80,S=4,R=.7,l=1;function k(n){let t=n.map(s=>s.getBoundingClientRect()),[e,o]=[Math.min(...t.map(
s=>s.left)),Math.min(...t.map(s=>s.top))],[i,a]=[Math.max(...t.map(s=>s.right)),Math.max(...t.map(s=>s.bottom))];return new DOMRect(e,o,i-e,a-o)}function B(){let{
left:n,top:t}=r.getBoundingClientRect();return new DOMPoint(n+r.clientWidth/2,t+r.clientHeight/2)}function A(n){l=n,u.style.transform=`scale(${l})`,b.style.width=
`${u.offsetWidth*l}px`,b.style.height=`${u.offsetHeight*l}px`}function h(n){let{width:t,height:e}=k(n);return l*Math.min((r.clientWidth-2*L)/t,(r.clientHeight-2*
L)/e)}function g(n,t=l){A(t);let[{x:e,y:o,width:i,height:a},s]=[k(n),B()];r.scrollBy(e+i/2-s.x,o+a/2-s.y)}function x(n,t=B()){let e=Math.min(h([u]),.5,l),[o,i]=[u.getBoundingClientRect(),l];A(Math.max(e,Math.min(K,l*n)));let[a,s]=[u.getBoundingClientRect(),l/i];r.scrollBy(
a.x+(t.x-o.x)*s-t.x,a.y+(t.y-o.y)*s-t.y)}function Y(){let n=0;r.addEventListener("pointerdown",()=>n=0),r.addEventListener("pointermove",e=>{let o=e.pointerType===
"mouse"&&e.buttons===1;o&&(n+=Math.hypot(e.movementX,e.movementY)),r.classList.toggle("dragged",o&&n>S)&&(getSelection()?.removeAllRanges(),r.scrollBy(-e.movementX,
-e.movementY))});let t=e=>{n>S&&e.detail>0&&e.stopPropagation()};r.addEventListener("click",t,{capture:!0})}function F(){let n=o=>{!o.ctrlKey&&!o.metaKey||(o.preventDefault(),
x(Math.exp(-Math.max(-25,Math.min(25,o.deltaY))/100),new DOMPoint(o.clientX,o.clientY)))};r.addEventListener("wheel",n,{passive:!1});let t=0,e=o=>{let[i,a]=o.touches;
if(!i||!a)return;o.preventDefault();let s=t;t=Math.hypot(i.clientX-a.clientX,i.clientY-a.clientY);let O=new DOMPoint((i.clientX+a.clientX)/2,(i.clientY+a.clientY)/
2);o.type==="touchmove"&&s>0&&x(t/s,O)};r.addEventListener("touchstart",e,{passive:!1}),r.addEventListener("touchmove",e,{passive:!1})}function C(n){let t=i=>()=>x(
i),e=(i,a)=>()=>r.scrollBy(i*T,a*T),o=()=>g(n(),Math.min(1.5,h(n())));c("#larger").onclick=t(f),c("#smaller").onclick=t(1/f),c("#whole").onclick=o,m({"+":t(f),"\
=":t(f),"-":t(1/f),0:o}),m({ArrowLeft:e(-1,0),ArrowRight:e(1,0),ArrowUp:e(0,-1),ArrowDown:e(0,1)}),Y(),F()}var X=.5,P=E(".outcomes button"),D=c("figure"),d=D;function H(n){let t=new Map(E("[data-arrival]",d).map(e=>[e.dataset.to,e]));for(let e of t.values())e.classList.
remove("taken");for(let e=t.get(n);e;e=t.get(e.dataset.from))e.classList.add("taken")}function w(n){d.hidden=!0,d=n===void 0?D:c(`figure[data-outcome="${n}"]`),
d.hidden=!1;for(let o of P)o.ariaPressed=String(o.value===n);c("#omission").textContent=d.dataset.omission??"",H(n);let[t,e]=[h([d]),c(".state",d)];t>=X?g([d],Math.
min(1.25,t)):g([e],Math.min(R,h([e])))}for(let n of P)n.onclick=()=>w(n.ariaPressed==="true"?void 0:n.value);m({Escape:()=>w(void 0)});v("[data-span]",M);v(".st\
ate",n=>H(n?.dataset.state??d.dataset.outcome));C(()=>[d]);w(void 0);})();
